"""The digits that an array of doubles can hold."""

import numbers

OF_A_DOUBLE = 17
"""So many digits tell any double from its neighbours."""


def within_a_double(digits: int) -> tuple[int, list[str]]:
    """The digits to compute, and a note if more were asked for."""
    if not isinstance(digits, numbers.Real) or digits <= OF_A_DOUBLE:
        return digits, []
    return OF_A_DOUBLE, [
        f"The result is an array of doubles, which hold about 16 digits and not {digits}. "
        f"The command uwdg writes all of them as text, with --digits {digits}."
    ]
