"""The earthquake that the project file asks for: the spectrum, the importance and the design category."""

import difflib
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from kokoh.codes.sni1726 import spectrum as rules
from kokoh.codes.sni1726.editions import EDITIONS, SNI_1726_2019, Edition, MappedEdition
from kokoh.codes.sni1726.mapped import Mapped
from kokoh.codes.sni1726.provisions import Provisions
from kokoh.codes.sni1726.site_class import PROFILE_DEPTH_M, classify
from kokoh.codes.sni1726.systems import SYSTEMS
from kokoh.codes.sni1727.live_loads import OCCUPANCIES
from kokoh.errors import InputError
from kokoh.notes import Assumption, Finding, Note, Severity
from kokoh.project.boring_log import read_boring_log
from kokoh.project.settings import BuildingUse, Project, Site
from kokoh.seismic.zones import zoned_keys, zoned_rules

_PLACEHOLDER_SS = 1.5
_PLACEHOLDER_S1 = 0.6
# A log that stops short of this says too little about the top 30 m to be taken without a warning.
_NEARLY_FULL_LOG_M = 27.0
_MAPPED_KEYS = {"site.ss", "site.s1", "site.tl", "site.sds", "site.sd1", "site.vs_measured", "building.redundancy"}
_ZONED_KEYS = {"site.zone", "site.soil", "site.c", "building.importance", "building.r", "building.k_factor"}


@dataclass(frozen=True, kw_only=True)
class Hazard:
    rules: Provisions
    systems: tuple[str | None, str | None]  # as stated, in x and y
    provisional: bool
    notes: tuple[Note, ...]

    @property
    def edition(self) -> Edition:
        return self.rules.edition


def hazard_of(project: Project) -> Hazard:
    """Raises InputError where the site, the use or the system cannot be used. It needs no model."""
    edition, site, use = EDITIONS[project.codes.seismic], project.site, project.building
    found: Provisions
    if isinstance(edition, MappedEdition):
        risk, risk_notes = _risk_category(use, edition)
        site_class, class_notes = _site_class(site, edition)
        found, notes = _mapped_rules(edition, site, site_class, risk)
        provisional, keys = bool(notes), _MAPPED_KEYS
    else:
        # Today's risk category and site class stand in for an importance and a soil that are not given.
        risk, risk_notes = _risk_category(use, SNI_1726_2019)
        site_class, class_notes = _site_class(site, SNI_1726_2019) if site.boring_log else (site.site_class, [])
        found, notes = zoned_rules(edition, project, site_class, risk)
        provisional, keys = site.zone is None and site.c is None, zoned_keys(edition)
    return Hazard(
        rules=found,
        systems=(_system(use, "system_x"), _system(use, "system_y")),
        provisional=provisional,
        notes=(*notes, *class_notes, *risk_notes, *_unused_keys(project, edition, keys)),
    )


def _unused_keys(project: Project, edition: Edition, used: set[str]) -> Iterator[Finding]:
    given = project.model_dump(include={"site", "building"}, exclude_defaults=True)
    keys = {f"{table}.{key}" for table, values in given.items() for key in values}
    if unused := sorted(keys & (_MAPPED_KEYS | _ZONED_KEYS) - used):
        message = f"{edition.name} has no use for {', '.join(unused)}. Remove what is not meant for another edition."
        yield Finding("setting-not-used", Severity.WARNING, message)


def _mapped_rules(
    edition: MappedEdition, site: Site, site_class: str | None, risk: str
) -> tuple[Mapped, list[Assumption]]:
    fa = fv = None
    if site.sds is None and site.sd1 is None:
        ss, s1, mapped_notes = _mapped(site)
        fa, fv = _coefficients(site, site_class, edition, ss, s1)
        sds, sd1 = rules.design_acceleration(fa, ss), rules.design_acceleration(fv, s1)
    elif site.sds is None or site.sd1 is None or site.s1 is None:
        raise InputError("A site-specific spectrum needs site.sds, site.sd1 and the mapped site.s1. Give all three.")
    else:
        sds, sd1, s1, mapped_notes = site.sds, site.sd1, site.s1, []
    spectrum = rules.Spectrum(sds, sd1, site.tl if edition.long_period_branch else math.inf)
    found = Mapped(
        edition=edition,
        spectrum=spectrum,
        sds=sds,
        sd1=sd1,
        s1=s1,
        site_class=site_class or (rules.DEFAULT_SITE_CLASS if fa else ""),
        fa=fa,
        fv=fv,
        risk_category=risk,
        importance=rules.IMPORTANCE[risk],
        category=rules.design_category(spectrum, s1=s1, risk_category=risk),
    )
    return found, mapped_notes


def _mapped(site: Site) -> tuple[float, float, list[Assumption]]:
    reason = "Not given, so this is a high-hazard placeholder and the results are provisional."
    placeholders = (("site.ss", site.ss, _PLACEHOLDER_SS), ("site.s1", site.s1, _PLACEHOLDER_S1))
    notes = [Assumption(key, value, reason) for key, given, value in placeholders if given is None]
    return site.ss or _PLACEHOLDER_SS, site.s1 or _PLACEHOLDER_S1, notes


def _coefficients(
    site: Site, site_class: str | None, edition: MappedEdition, ss: float, s1: float
) -> tuple[float, float]:
    if site_class == "SF":
        raise InputError(
            "Site class SF needs a site-specific response analysis. Give its design spectrum as site.sds and site.sd1."
        )
    if site_class == "SB" and not site.vs_measured:
        return 1.0, 1.0
    fa, fv = rules.site_coefficients(edition, site_class or rules.DEFAULT_SITE_CLASS, ss=ss, s1=s1)
    return (fa if site_class else max(fa, rules.LEAST_FA_WITHOUT_SOIL_DATA)), fv


def _site_class(site: Site, edition: Edition) -> tuple[str | None, list[Note]]:
    if site.boring_log is not None:
        return _class_from_log(Path(site.boring_log), site.site_class, edition)
    if site.site_class is None and site.sds is None:
        reason = f"No soil data: soft soil is assumed, with Fa of at least {rules.LEAST_FA_WITHOUT_SOIL_DATA}."
        return None, [Assumption("site.site_class", rules.DEFAULT_SITE_CLASS, reason)]
    if site.site_class == "SB" and "vs_measured" not in site.model_fields_set:
        return "SB", [Assumption("site.vs_measured", True, "Without a measured Vs, class SB takes Fa = Fv = 1.")]
    return site.site_class, []


def _class_from_log(path: Path, stated: str | None, edition: Edition) -> tuple[str, list[Note]]:
    profile = classify(read_boring_log(path))
    means = (("N", profile.blows, ""), ("Vs", profile.vs_m_s, " m/s"), ("su", profile.su_kpa, " kPa"))
    measured = ", ".join(f"mean {name} {value:.1f}{unit}" for name, value, unit in means if value is not None)
    evidence = f"{measured} over {profile.depth_m:g} m ({edition.cite('site-class')})"
    notes: list[Note] = []
    if stated is None:
        reason = f"From the boring log: {evidence}. Liquefaction, peat and plasticity were not examined."
        notes.append(Assumption("site.site_class", profile.site_class, reason))
    elif profile.site_class > stated:
        message = f"The boring log gives class {profile.site_class}, softer than the {stated} that is used: {evidence}."
        notes.append(Finding("site-class-conflict", Severity.WARNING, f"{message} Remove site.site_class to use it."))
    if profile.depth_m < _NEARLY_FULL_LOG_M:
        message = f"The boring log covers {profile.depth_m:g} m of the {PROFILE_DEPTH_M:g} m that decide the class."
        notes.append(Finding("short-boring-log", Severity.WARNING, f"{message} Add the layers beneath."))
    return stated or profile.site_class, notes


def _risk_category(use: BuildingUse, edition: Edition) -> tuple[str, list[Note]]:
    occupancy = _known(use.occupancy, OCCUPANCIES, "building.occupancy")
    if use.risk_category:
        return use.risk_category, []
    risk = OCCUPANCIES[occupancy].risk_category
    reason = f'From the occupancy "{occupancy}" ({edition.cite("risk")}).'
    return risk, [Assumption("building.risk_category", risk, reason)]


def _system(use: BuildingUse, key: str) -> str | None:
    key = "system" if getattr(use, key) is None else key
    name = getattr(use, key)
    return None if name is None else _known(name, SYSTEMS, f"building.{key}")


def _known(name: str, names: Collection[str], key: str) -> str:
    plain = name.strip().lower()
    if plain in names:
        return plain
    guess = "".join(f' Did you mean "{close}"?' for close in difflib.get_close_matches(plain, list(names), n=1))
    raise InputError(f'{key} = "{name}" is not known.{guess} Choose from: {", ".join(names)}.')
