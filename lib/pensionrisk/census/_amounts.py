"""Pay and pensions as yearly amounts for one member."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._checks import Floats
from . import _words
from ._errors import FileError
from ._parts import Part
from ._words import PAYMENTS_A_YEAR

# Where a file does not state its units, figures beyond these need the reader's word.
LOWEST_YEARLY_AVERAGE = {"salary": 12_000, "benefit": 4_000}
HIGHEST_GROUP_AVERAGE = {"salary": 250_000, "benefit": 100_000}
LOWEST_YEARLY_SALARY = 200  # below it lie hourly rates, and numbers cut short by a comma


@dataclass(frozen=True)
class AmountOptions:
    per: dict[str, str | None]
    basis: str | None
    fill: bool


def yearly(
    part: Part, name: str, needed: np.ndarray, options: AmountOptions, notes: list[str]
) -> Floats:
    """The column ``name`` where it is ``needed``, and NaN elsewhere."""
    if not needed.any():
        return np.full(len(part), np.nan)
    if name not in part.columns:
        part.refuse(
            needed,
            name,
            f"this member needs a {name}, and no column gives one. Name the column with "
            "columns=, or say who these members are with status=.",
        )
    amounts, heading = np.where(needed, part.columns[name], np.nan), part.headings[name]
    part.refuse(amounts < 0, name, f"the {name} is negative. Correct the cell.")
    known = amounts > 0
    missing = needed & ~known
    if not (options.fill and known.any()):
        part.refuse(
            missing,
            name,
            f"the {name} is blank, withheld or zero. Enter it, or pass fill_pay=True to use the "
            "average of other members of the same age.",
        )
    if (scale := _words.scale(heading)) > 1:
        amounts *= scale
        notes.append(f"The {name} was multiplied by {scale:,}, as {heading!r} says.")
    if _is_total(part, name, amounts, known, options.basis, notes):
        amounts[known] /= part.columns["count"][known]
    per = options.per[name] or _period(part, name, amounts, known)
    amounts *= PAYMENTS_A_YEAR[per]
    if name == "salary" and not options.per[name]:
        part.refuse(
            known & (amounts < LOWEST_YEARLY_SALARY),
            name,
            "{salary:g} is too small for a salary. Correct it, or confirm with salary_per=.",
        )
    converted = f" and multiplied by {PAYMENTS_A_YEAR[per]}" * (per != "year")
    notes.append(f"The {name} was taken to be per {per}{converted}.")
    if missing.any():
        _fill(part, amounts, known, missing)
        members = part.columns["count"][missing].sum()
        notes.append(
            f"Filled in the {name} of {members:,.10g} members in {missing.sum():,} rows, with the "
            "average at the same age, or else at the nearest age that has one."
        )
    return amounts


def _is_total(
    part: Part, name: str, amounts: Floats, known: np.ndarray, basis: str | None, notes: list[str]
) -> bool:
    counts = part.columns["count"]
    grouped = known & (counts != 1)
    if not grouped.any():
        return False
    basis = basis or _words.basis(part.headings[name])
    if basis is None:
        high = grouped & (amounts > HIGHEST_GROUP_AVERAGE[name])
        # Totals rise with the counts, so that dividing by the counts evens them out.
        evens_out = high.any() and (
            np.log(amounts[known] / counts[known]).std() <= np.log(amounts[known]).std() + 1e-9
        )
        if evens_out or part.amounts_add_up:
            raise FileError(
                f"{part.place(int((high if evens_out else grouped).argmax()), name)}: this could "
                "be the group's total or its average. Pass amounts='total' or amounts='average'."
            )
    meaning = "total, and divided by its count" if basis == "total" else "average"
    notes.append(f"The {name} was taken to be each group's {meaning}.")
    return basis == "total"


def _period(part: Part, name: str, amounts: Floats, known: np.ndarray) -> str:
    place, stated = part.place(int(known.argmax()), name), _words.periods(part.headings[name])
    choose = f"Pass {name}_per='year' or {name}_per='month'"
    if "other" in stated:
        raise FileError(f"{place}: this rate cannot be made yearly. Give the {name} for a year.")
    hinted = stated or set().union(*map(_words.periods, part.context))
    if hinted - {"year"} and len(stated) != 1:
        raise FileError(f"{place}: text in the file suggests that it is not yearly. {choose}.")
    if stated - {"year"}:
        return stated.pop()
    average = np.average(amounts[known], weights=part.columns["count"][known])
    if average < LOWEST_YEARLY_AVERAGE[name] / (10 if stated else 1):
        raise FileError(
            f"{place}: the average {name}, {average:,.0f}, is low for a year. {choose}. If the "
            "figures are in thousands, add '(000s)' to the heading, or see decimal= and amounts=."
        )
    return "year"


def _fill(part: Part, amounts: Floats, known: np.ndarray, missing: np.ndarray) -> None:
    ages, counts = np.floor(part.columns["age"]), part.columns["count"]
    sums = (
        pd.DataFrame({"paid": amounts * counts, "members": counts})[known]
        .groupby(ages[known])
        .sum()
    )
    average = sums["paid"] / sums["members"]
    amounts[missing] = average.reindex(ages[missing], method="nearest")
