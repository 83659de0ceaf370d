"""Which format a session must say: 1 while release 1.0 could read it, else 2."""

from collections.abc import Iterable, Iterator

from .field import Table
from .session import Session

# Every key of release 1.0. These lists never change: any key that is added later is not in them.
_COMMON = {
    "top": "format procedure id kind number date started verifier organization interval_months after_repair "
    "place customer checker certificate_number previous_certificate remarks supersedes supersedes_id "
    "instrument setup checks conditions standards series log issued registry profile",
    "instrument": "model serial manufacturer owner inventory_number registry_number year",
    "conditions": "time temperature humidity pressure voltage frequency void simulated device",
    "standards": "name certificate valid_until role serial year registry_kind registry_number",
    "series": "id step void simulated as_found times spectra",
    "issued": "time by hash verdict version language valid_until papers heading",
    "registry": "record_number sign_cipher sticker_number mark_in_passport mark_on_instrument type_number "
    "modification temperature humidity pressure standards",
}
_BUILT_IN = {
    "oiml-r142": {
        "setup": "mpe range resolution compensated brix_mpe brix_range brix_resolution brix_compensated "
        "temperature_error wavelength mains_powered warm_up_minutes acclimatised_hours thermostat_reading",
        "checks": "preparation inspection range scale_start software",
        "standards": "value uncertainty k temperature_coefficient prepared",
        "series": "standard temperature mpe resolution readings",
    },
    "jjg-863": {
        "setup": "division prism_uncertainty circle_error other_uncertainty acclimatised_hours prisms",
        "parts": "D F C d",
        "checks": "preparation appearance accessories imaging parallax parallelism",
        "standards": "value uncertainty k",
        "series": "position start end forward reverse prism readings standard line zero",
    },
    "mp-17-223": {
        "setup": "subranges owner_request software_name",
        "checks": "preparation inspection trial",
        "standards": "value relative_error",
        "series": "nominal standard standard_mass solution_mass balance_error readings",
    },
    "mp-042": {
        "setup": "acclimatised_hours warm_up_minutes software_version",
        "checks": "preparation inspection trial software",
        "standards": "value error",
        "series": "measure standard readings",
    },
    "mi-206": {
        "setup": "method full_volume confidence error_limit reduced_scope thermometer_error purpose "
        "operating_conditions use",
        "checks": "preparation leak_test inspection trial",
        "standards": "value relative_error",
        "series": "nominal doses temperature density density_error balance_temperature room_temperature "
        "before after saturation guard_before guard_after standard reference_fraction fraction "
        "reference_fraction_error fraction_error reference_readings readings",
    },
}
_KINDS = (None, "initial", "periodic", "in-service")


def in_oldest_format(session: Session) -> Session:
    """Return the session saying the oldest format that can hold it. A seal covers `format`, so seal after."""
    number = 1 if _fits_format_1(session) else 2
    return session if session.get("format") == number else session.put(("format",), number)


def _fits_format_1(session: Session) -> bool:
    own = _own_keys(session)
    if own is None or session.get("kind") not in _KINDS:
        return False
    for place, tables in _tables(session):
        known = f"{_COMMON.get(place, '')} {own.get(place, '')}".split()
        used = {key for key in set().union(*tables) if not key.startswith("x_")}
        if not used.issubset(known):
            return False
    return True


def _own_keys(session: Session) -> dict[str, str] | None:
    """Return the keys that 1.0 knew under this procedure; None if it could not read the procedure."""
    profile = session.profile
    if profile.source is None:
        return _BUILT_IN.get(profile.id)
    if profile.format > 1:
        return None
    declared = {
        "setup": profile.setup,
        "checks": profile.checks,
        "standards": profile.reference,
        "series": [field for step in profile.steps.values() for field in step.fields],
    }
    return {place: " ".join(field.path[0] for field in fields) for place, fields in declared.items()}


def _tables(session: Session) -> Iterator[tuple[str, Iterable[Table]]]:
    yield "top", [session.data]
    for place in ("instrument", "setup", "checks", "issued", "registry"):
        yield place, [session.get(place) or {}]
    for collection in session.profile.collections:
        yield "parts", session.named(f"setup.{collection.id}").values()
    yield "conditions", session.conditions
    yield "standards", session.standards.values()
    yield "series", session.series
