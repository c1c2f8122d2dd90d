"""Dates as whole months since January of year 0. A month's number also stands for its first instant."""

NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def iso(month: int) -> str:
    """As the analysis file writes it: 2016-11."""
    return f"{month // 12:04d}-{month % 12 + 1:02d}"


def month_name(month: int) -> str:
    """November 2016."""
    return f"{NAMES[month % 12]} {month // 12}"


def first_of(month: int) -> str:
    """1 November 2016."""
    return f"1 {month_name(month)}"


def period(first: int, last: int) -> str:
    """November 2016 to October 2017, or just 2017 for a calendar year."""
    if first % 12 == 0 and last % 12 == 11:
        return f"{first // 12}" if last - first == 11 else f"{first // 12} to {last // 12}"
    return month_name(first) if first == last else f"{month_name(first)} to {month_name(last)}"
