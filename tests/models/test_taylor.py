import numpy as np
import pytest

from workbench.models.taylor import Taylor

X, C = np.array([0.3, 1.7]), np.array([2.0, 5.0])


@pytest.mark.parametrize(
    ("function", "first", "second"),
    [
        (lambda x: C * x - x * x + 1, C - 2 * X, -2),
        (lambda x: (C - x) / (C + x), -2 * C / (C + X) ** 2, 4 * C / (C + X) ** 3),
        (lambda x: C / (x * x) + x / C, 1 / C - 2 * C / X**3, 6 * C / X**4),
        (lambda x: np.sqrt(x**3), 1.5 * X**0.5, 0.75 * X**-0.5),
        (lambda x: np.exp(-(x**2)), -2 * X * np.exp(-(X**2)), (4 * X**2 - 2) * np.exp(-(X**2))),
        (lambda x: x * np.log(x), np.log(X) + 1, 1 / X),
        (lambda x: 2**x, np.log(2) * 2**X, np.log(2) ** 2 * 2**X),
        (lambda x: C**x, np.log(C) * C**X, np.log(C) ** 2 * C**X),
    ],
)
def test_derivatives_are_those_of_calculus(function, first, second):
    result = function(Taylor(X, 1))
    assert result.value == pytest.approx(function(X), rel=1e-13)
    assert result.first == pytest.approx(first, rel=1e-13)
    assert result.second == pytest.approx(second, rel=1e-13)


def test_a_function_whose_derivative_is_not_known_is_refused():
    with pytest.raises(TypeError, match="sin"):
        np.sin(Taylor(X, 1))
