"""Typed Antoine constants. Ethanol's are Poling's from the chemicals library, restated here by algebra."""

import math

import numpy as np
import pytest
from chemicals.vapor_pressure import Psat_data_AntoinePoling
from support import codes, refused

import workbench as wb

A, B, C = (float(Psat_data_AntoinePoling.loc["64-17-5", name]) for name in "ABC")  # log10, Pa, K
LN10, MMHG, PSI = math.log(10), 133.322387415, 6894.757293168
HEADER = "name,antoine_A,antoine_B,antoine_C,antoine_log,antoine_P,antoine_T"
IN_MMHG = f"{A - math.log10(MMHG)},{B},{C + 273.15}"


def fit_with(file, text):
    return wb.fit("kamihama-2012", "nrtl", constants=file(text, "mine.csv"))


@pytest.mark.parametrize(
    "cells",
    [
        f"{A},{B},{C},log10,Pa,K",
        f"{IN_MMHG},lg,mmHg,°C",
        f"{(A - 3) * LN10},{B * LN10},{C},ln,kPa,K",
        f"{(A - math.log10(PSI)) * LN10},{1.8 * B * LN10},{1.8 * C + 459.67},ln,psia,degF",
    ],
)
def test_any_units_and_logarithm_give_one_vapour_pressure(file, cells):
    fit = fit_with(file, f"{HEADER}\nethanol,{cells}\n")
    T = np.array([320.0, 360.0])
    assert wb.Mixture.from_fit(fit).saturation_pressure(T)[0] == pytest.approx(10 ** (A - B / (T + C)), rel=1e-6)
    assert "vapour pressure from the Antoine constants in mine.csv" in str(fit)
    assert codes(fit) == []


def test_they_go_with_critical_constants_and_decimal_commas(file):
    text = f"{HEADER},Tc [K],Pc [bar],omega\nethanol,{IN_MMHG},log10,mmHg,degC,513.9,61.5,0.649\n"
    ethanol = fit_with(file, text.replace(",", ";").replace(".", ",")).fluids[0]
    assert (ethanol.Tc, *ethanol.vapour_pressure.coefficients) == pytest.approx((513.9, A, B, C))


def test_rows_beyond_their_range_and_a_mistyped_digit_are_warned_of(file):
    narrow = fit_with(file, f"{HEADER},antoine_T_min,antoine_T_max\nethanol,{IN_MMHG},log10,mmHg,degC,20,80\n")
    assert "known for 293 to 353 K" in narrow.warnings[codes(narrow).index("extrapolated")].message
    assert "doubtful-constants" in codes(fit_with(file, f"{HEADER}\nethanol,{A},{B + 10},{C},log10,Pa,K\n"))


@pytest.mark.parametrize(
    ("cells", "refusal"),
    [
        (f"{IN_MMHG},log10,kPa,degC", r"7\.\d+ times the vapour pressure of ethanol"),
        (f"{IN_MMHG},ln,mmHg,degC", "Check the logarithm"),
        (f"{IN_MMHG},log10,mmHg,K", "Check the logarithm"),
        (f"{A},{B},{-C},log10,Pa,K", "sign of C"),
        (f"{A},{-B},{C},log10,Pa,K", "change its sign"),
        (f"{IN_MMHG},log,mmHg,degC", "Give log10 or ln"),
        (f"{IN_MMHG},log10,,degC", "lacks antoine_P"),
        (f"{IN_MMHG},log10,degC,mmHg", "no unit of P"),
        (f"{IN_MMHG},log10,barg,degC", "gauge"),
    ],
)
def test_a_slip_is_refused_with_its_place(file, cells, refusal):
    with refused(f"mine.csv, line 2.*{refusal}"):
        fit_with(file, f"{HEADER}\nethanol,{cells}\n")


def test_the_name_may_come_last_and_a_table_without_rows_is_refused(file):
    text = f"{HEADER.removeprefix('name,')},name\n"
    assert fit_with(file, f"{text}{A},{B},{C},log10,Pa,K,ethanol\n").fluids[0].vapour_pressure.origin == "user"
    with refused("no row of constants"):
        fit_with(file, text)
