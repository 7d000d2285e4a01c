"""Numbers that carry their first two derivatives, so that a model is written once, as plain arithmetic.

An α function or a mixing rule never mentions this class. It is handed a `Taylor` in place of an array, and its result
then holds the derivatives too. It may use + − * / **, and NumPy's sqrt, exp and log.
"""

from collections.abc import Callable
from typing import Any

import numpy as np


class Taylor:
    """A value with its first and second derivative by one variable.

    >>> x = Taylor(3.0, 1)
    >>> y = x * x * x - 1 / x
    >>> round(y.value, 4), round(y.first, 4), round(y.second, 4)
    (26.6667, 27.1111, 17.9259)
    """

    __slots__ = ("first", "second", "value")

    def __init__(self, value: Any, first: Any = 0, second: Any = 0) -> None:
        self.value, self.first, self.second = value, first, second

    def __add__(self, other: Any) -> "Taylor":
        if not isinstance(other, Taylor):
            return Taylor(self.value + other, self.first, self.second)
        return Taylor(self.value + other.value, _plus(self.first, other.first), _plus(self.second, other.second))

    def __mul__(self, other: Any) -> "Taylor":
        if not isinstance(other, Taylor):
            return Taylor(self.value * other, _times(self.first, other), _times(self.second, other))
        first = _plus(_times(self.first, other.value), _times(other.first, self.value))
        outer = _plus(_times(self.second, other.value), _times(other.second, self.value))
        second = _plus(outer, _times(2 * self.first, other.first))
        return Taylor(self.value * other.value, first, second)

    def __truediv__(self, other: Any) -> "Taylor":
        if not isinstance(other, Taylor):
            return self * (1 / other)
        value = self.value / other.value
        first = (self.first - _times(other.first, value)) / other.value
        second = (self.second - _plus(_times(2 * other.first, first), _times(other.second, value))) / other.value
        return Taylor(value, first, second)

    def __pow__(self, n: Any) -> "Taylor":
        if isinstance(n, Taylor):
            return (n * self.log()).exp()
        if np.isscalar(n) and n in (1, 2):  # the general form would divide by a value of zero
            return self if n == 1 else self * self
        return self._chain(self.value**n, n * self.value ** (n - 1), n * (n - 1) * self.value ** (n - 2))

    def __neg__(self) -> "Taylor":
        return self * -1

    def __sub__(self, other: Any) -> "Taylor":
        return self + -other

    def __rsub__(self, other: Any) -> "Taylor":
        return -self + other

    def __rtruediv__(self, other: Any) -> "Taylor":
        return Taylor(other) / self

    def __rpow__(self, base: Any) -> "Taylor":
        return (self * np.log(base)).exp()

    __radd__, __rmul__ = __add__, __mul__

    def sqrt(self) -> "Taylor":
        root = np.sqrt(self.value)
        return self._chain(root, 0.5 / root, -0.25 / (root * self.value))

    def exp(self) -> "Taylor":
        power = np.exp(self.value)
        return self._chain(power, power, power)

    def log(self) -> "Taylor":
        return self._chain(np.log(self.value), 1 / self.value, -1 / self.value**2)

    def _chain(self, value: Any, slope: Any, curvature: Any) -> "Taylor":
        """f(self), from f, f′ and f″ at its value."""
        second = _plus(_times(self.second, slope), _times(_times(self.first, self.first), curvature))
        return Taylor(value, _times(self.first, slope), second)

    def __array_ufunc__(self, function: np.ufunc, method: str, *inputs: Any) -> Any:
        """NumPy calls this for np.sqrt(taylor), and for array * taylor."""
        if method != "__call__" or function not in _METHODS:
            return NotImplemented
        first, *others = inputs
        return _METHODS[function](first if isinstance(first, Taylor) else Taylor(first), *others)


_METHODS: dict[np.ufunc, Callable[..., Taylor]] = {
    np.add: Taylor.__add__,
    np.subtract: Taylor.__sub__,
    np.multiply: Taylor.__mul__,
    np.divide: Taylor.__truediv__,
    np.power: Taylor.__pow__,
    np.negative: Taylor.__neg__,
    np.sqrt: Taylor.sqrt,
    np.exp: Taylor.exp,
    np.log: Taylor.log,
}


def plain_value(number: Any) -> Any:
    """The real value alone, for a comparison that chooses between two formulas."""
    return np.real(number.value if isinstance(number, Taylor) else number)


# Many derivatives are exactly 0 or 1. They stay Python integers, and so cost no pass over an array.
def _plus(a: Any, b: Any) -> Any:
    if type(a) is int and a == 0:
        return b
    if type(b) is int and b == 0:
        return a
    return a + b


def _times(a: Any, b: Any) -> Any:
    """Only `a` is looked at, so the derivative goes first."""
    if type(a) is int:
        if a == 0:
            return 0
        if a == 1:
            return b
    return a * b
