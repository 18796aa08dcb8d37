"""What a district's sheet says to those who live there."""

from __future__ import annotations

from ....core.text.wording import NOTHING, amount, count, duration
from ....language import tr
from .facts import Facts, Row

MOST_IN_LARGE_TYPE = 4
"""Lines of destinations at the top of a sheet. The list under the map has them all."""
WORTH_A_DIRECTION_M = 100
"""A nearer site is among the homes themselves, and so in no one direction from them."""


def sheet_words(facts: Facts, sheet: Row) -> dict[str, str]:
    """Return the texts of one sheet, by the field of the atlas that holds each."""
    return {
        "district": sheet["district"],
        "instruction": instruction(sheet),
        "for_whom": for_whom(facts, sheet),
        "go_to": _go_to(sheet),
        "destination": "\n".join(_destinations(sheet)),
        "needed": _minutes(sheet["minutes"]) if sheet["minutes"] else tr("Not known"),
        "needed_note": _needed_note(sheet),
        **dict(zip(("water_title", "water", "water_note"), _water(facts, sheet))),
        "warning": " ".join(warnings(sheet)),
        "advice": "" if warnings(sheet) else _margin(facts, sheet),
        "sites": "\n".join(_site_line(site) for site in sheet["sites"]),
        "notes": " ".join(_notes(facts, sheet)),
    }


def instruction(sheet: Row) -> str:
    """Return the one word that the sheet tells people."""
    if not sheet["sites"]:
        return tr("NO ROUTE")
    if _saves_nobody(sheet):
        return tr("NO SAFE WAY")
    return tr("DRIVE") if sheet["mode"] == "car" else tr("WALK")


def for_whom(facts: Facts, sheet: Row) -> str:
    """Return who in the district the sheet is for, and where the others are to look."""
    other = sheet["other"]
    if other is None and _saves_nobody(sheet):
        return ""
    if other is None:
        some_stay = facts.run.summary["people_outside"] > 0
        return (
            tr("Everyone in the inundation area") if some_stay else tr("Everyone in this district")
        )
    by_car = sheet if sheet["mode"] == "car" else other
    if by_car["is_second"] and by_car["must_drive"] == by_car["people"]:
        who = tr("Those who cannot walk") if sheet is by_car else tr("All who can walk")
    elif by_car["is_second"]:
        who = tr("Those who cannot go on foot") if sheet is by_car else tr("All who can walk")
    elif facts.about["cars_only_in_need"]:
        in_need = tr("Those who cannot walk out in time, or walk slowly")
        who = in_need if sheet is by_car else tr("Those who are not to drive")
    else:
        who = tr("Those with a car") if sheet is by_car else tr("Those who cannot go by car")
    return tr("{who}. Others: sheet {sheet}", who=who, sheet=other["sheet"])


def warnings(sheet: Row) -> list[str]:
    """Return the sentences on those whom the sheet does not bring to safety."""
    said = []
    if sheet["not_safe"]:
        text = tr(
            "In this plan {count} of {people} here do not reach safety (× on the map).",
            count=count(sheet["not_safe"]),
            people=count(sheet["people"]),
        )
        said.append(text)
    if sheet["unplanned"]:
        text = tr(
            "No way was planned for {count} of {people} here, who live beyond the road data (? on "
            "the map).",
            count=count(sheet["unplanned"]),
            people=count(sheet["people"]),
        )
        said.append(text)
    if sheet["has_warning"] and not said:
        # The plan counts whole people, and so has nobody at some homes.
        said.append(tr("This sheet has no way that is safe from the homes marked ×."))
    return [*said, tr("If that is your home, ask the town now what to do.")] if said else []


def basis(facts: Facts) -> str:
    """Return the case, the what-if and the towers for which alone the sheets hold, or nothing."""
    case, said = (facts.run.summary.get("cases") or {}).get("shown"), []
    if case:
        said.append(tr("For the case “{case}”.", case=case))
    if facts.about.get("has_what_if"):
        said.append(tr("Supposes that some roads or sites are lost."))
    if facts.needs_new_towers:
        said.append(tr("Counts on towers that are not built yet."))
    return " ".join(said)


def leave_note(facts: Facts) -> str:
    """Return when the plan has people set out."""
    delay_s = facts.run.summary["delay_s"]
    if not delay_s:
        return tr("The plan allows no time to get ready")
    time = duration(delay_s, round_down=True) if delay_s % 60 else _minutes(int(delay_s // 60))
    return tr("At the latest {time} after the earthquake", time=time)


def _saves_nobody(sheet: Row) -> bool:
    return not sheet["sites"] or 0 < sheet["people"] <= sheet["not_safe"] + sheet["unplanned"]


def _minutes(minutes: int) -> str:
    return tr("{minutes} min", minutes=minutes)


def _go_to(sheet: Row) -> str:
    if sheet["sites"] and _saves_nobody(sheet):
        if sheet["mode"] == "car":
            return tr("The arrows, which are not enough, lead by car to")
        return tr("The arrows, which are not enough, lead on foot to")
    if len(sheet["sites"]) > 1:
        return tr("Follow the arrows of your street. They lead to one of these:")
    return tr("Follow the arrows to") if sheet["sites"] else ""


def _destinations(sheet: Row) -> list[str]:
    sites = sheet["sites"]
    if len(sites) <= 1:
        return [sites[0]["site"] if sites else tr("The plan has no way out from here")]
    lines = [f"{site['letter']}  {site['site']}" for site in sites]
    if len(lines) <= MOST_IN_LARGE_TYPE:
        return lines
    shown = MOST_IN_LARGE_TYPE - 1
    return [*lines[:shown], tr("and {count} more, listed under the map", count=len(lines) - shown)]


def _needed_note(sheet: Row) -> str:
    if not sheet["minutes"]:
        return tr("In the rehearsal some never arrive") if sheet["sites"] else ""
    if sheet["time_s"] is None:
        return tr("On empty streets")
    if sheet["has_warning"]:
        return tr("Not for everyone: see the warning")
    return tr("Until the last arrives, with queues")


def _water(facts: Facts, sheet: Row) -> tuple[str, str, str]:
    title, deadline_s = tr("The water comes here"), facts.about["deadline_s"]
    if deadline_s is not None and (sheet["flood_s"] is None or deadline_s < sheet["flood_s"]):
        return tr("Be safe within"), _minutes(int(deadline_s // 60)), tr("Of the earthquake")
    if sheet["flood_min"] is not None:
        return title, _minutes(sheet["flood_min"]), tr("After the earthquake, or sooner")
    if facts.about["has_wave"]:
        return title, tr("Not known"), tr("The simulated wave stops short of here")
    return title, tr("Not known"), tr("It may come within minutes")


def _margin(facts: Facts, sheet: Row) -> str:
    stay = tr("Stay there until the warning is lifted: later waves can be higher.")
    if any(site["kind"] == "exit" for site in sheet["sites"]):
        stay = tr(
            "An exit is only the edge of the inundation area: go on to higher ground. Do not "
            "return until the warning is lifted."
        )
    if sheet["margin_min"] is None:
        return stay
    if sheet["margin_min"] < 1:
        return " ".join([tr("There is not a minute to spare."), stay])
    if facts.about["deadline_s"] is not None:
        ahead = tr(
            "If all set out on time, {minutes} min are to spare.", minutes=sheet["margin_min"]
        )
    else:
        ahead = tr(
            "If all set out on time, they stay {minutes} min ahead of the simulated water all the "
            "way.",
            minutes=sheet["margin_min"],
        )
    return f"{ahead} {stay}"


def _site_line(site: Row) -> str:
    details = [_minutes(site["minutes"])] if site["minutes"] else []
    if site["distance_m"] >= WORTH_A_DIRECTION_M:
        details.append(_direction(site))
    if site["height_m"]:
        details.append(tr("climb {height} m", height=amount(site["height_m"])))
    if site["not_safe"]:
        details.append(tr("not safe: {count}", count=count(site["not_safe"])))
    return tr(
        "{letter}  {site}: {details}",
        letter=site["letter"],
        site=site["site"],
        details=tr(", ").join(details) or NOTHING,
    )


def _direction(site: Row) -> str:
    """Return the side of the homes on which a site lies."""
    points = (
        *(tr("to the north"), tr("to the north-east"), tr("to the east"), tr("to the south-east")),
        *(tr("to the south"), tr("to the south-west"), tr("to the west"), tr("to the north-west")),
    )
    return points[round(site["bearing"] * len(points) / 360) % len(points)]


def _notes(facts: Facts, sheet: Row) -> list[str]:
    people = tr("People on this sheet: {count}.", count=count(sheet["people"]))
    said = [people] if sheet["people"] else []
    if facts.run.summary["people_outside"] > 0:
        said.append(tr("Outside the inundation area too, leave if in doubt."))
    if sheet["mode"] == "car" and sheet["car_count"]:
        text = tr(
            "Use at most this many cars: {cars}. Share them, {people} to a car.",
            cars=count(sheet["car_count"]),
            people=amount(facts.about["people_per_car"]),
        )
        said.append(text)
    if sheet["other"] is None and sheet["sites"] and not warnings(sheet):
        if sheet["mode"] == "car":
            said.append(tr("If you have no car, agree on a ride now."))
        else:
            said.append(tr("Leave the car. If you cannot walk so far, agree on help now."))
    return said
