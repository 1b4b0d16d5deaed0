"""The words that several kinds of question share."""

from __future__ import annotations

ANCHORS: dict[str, float] = {
    "almost no chance": 0.02,
    "highly unlikely": 0.05,
    "unlikely": 0.2,
    "about even": 0.5,
    "better than even": 0.6,
    "likely": 0.7,
    "very good chance": 0.8,
    "highly likely": 0.9,
    "almost certainly": 0.95,
}
ANCHORS_CREDIT = "The words stand at the median answers of 46 people in an online poll by Zoni Nation."


def amount(value: float, unit: str | None = None) -> str:
    text = f"{value:,.0f}" if abs(value) >= 1000 else f"{value + 0.0:.4g}"
    return f"{text} {unit}" if unit else text


def in_hundred(probability: float) -> str:
    return f"{100 * probability:.6g} in 100"


def is_clause(label: str | None) -> bool:
    """A label that starts with a small letter and has several words can stand inside a sentence."""
    return bool(label and label[0].islower() and " " in label)


def event(factor: str, wording: str | None) -> str:
    """A factor as part of a sentence."""
    if not wording:
        return f"“{factor}” holds"
    return wording if is_clause(wording) else f"“{wording.rstrip('.')}”"
