"""The XML of a ThermoML file: its tree of elements, their text and numbers, and the citation."""

import math
import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from workbench.errors import InputError


class Damaged(Exception):
    """An element that breaks the schema, or refers to something that the file does not have."""

    def __init__(self, element: Element, problem: str) -> None:
        super().__init__(f"line {line_of(element)}: {problem}")


def parse(content: bytes, name: str) -> Element:
    class Builder(TreeBuilder):
        """Drops the namespace, and notes each element's line."""

        def start(self, tag: str, attributes: dict[str, str], /) -> Element:
            return super().start(tag.rpartition("}")[2], {"line": str(parser.parser.CurrentLineNumber)})

        def end(self, tag: str, /) -> Element:
            return super().end(tag.rpartition("}")[2])

    parser = XMLParser(target=Builder())
    try:
        parser.feed(_decoded(content))
        root: Element = parser.close()
    except DefusedXmlException as error:
        raise InputError(f"{name} declares XML entities, which ThermoML never needs. Remove its DOCTYPE.") from error
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"{name} is not well-formed XML: {error}. Fetch the file again.") from error
    if root.tag != "DataReport":
        raise InputError(f"{name} is XML or HTML, but not ThermoML. Save the table as CSV or xlsx.")
    return root


def _decoded(content: bytes) -> str | bytes:
    """Expat reads UTF-16 itself, but knows no multi-byte code page."""
    declared = re.match(rb"<\?xml[^>]*encoding=.([\w-]+)", content)
    if declared is None or b"16" in declared[1]:
        return content
    return content.decode(declared[1].decode())


def line_of(element: Element) -> int:
    return int(element.get("line", 0))


def text_at(element: Element, path: str) -> str:
    """The text at a path, with single spaces; "" if there is none."""
    return " ".join((element.findtext(path) or "").split())


def texts_at(element: Element, path: str) -> list[str]:
    texts = [text_at(child, ".") for child in element.iterfind(path)]
    return [text for text in texts if text]


def number_at(element: Element, path: str) -> float | None:
    """The number at a path; None if there is none, or it is one of the schema's NaN and INF."""
    text = text_at(element, path)
    if not text:
        return None
    try:
        number = float(text)
    except ValueError:
        raise Damaged(element, f'"{text[:60]}" is not a number') from None
    return number if math.isfinite(number) else None


def citation(root: Element) -> str:
    authors = "; ".join(re.sub(r"\[.*", "", author) for author in texts_at(root, "Citation/sAuthor"))
    journal, volume, year, pages, doi = (
        text_at(root, f"Citation/{tag}") for tag in ("sPubName", "sVol", "yrPubYr", "sPage", "sDOI")
    )
    where = " ".join(part for part in (journal, volume, f"({year})" if year else "", pages) if part)
    return ", ".join(part for part in (authors, where, f"doi:{doi}" if doi else "") if part)
