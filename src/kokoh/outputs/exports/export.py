"""The analysed model in a form that another program reads."""

from collections.abc import Sequence

from kokoh.building.model import Building
from kokoh.errors import InputError
from kokoh.ifc.analysis_writer import with_analysis_model
from kokoh.ifc.source import Source
from kokoh.notes import Severity
from kokoh.outputs.exports.analysis import analysis_model
from kokoh.outputs.exports.opensees import opensees_script
from kokoh.response import Response
from kokoh.structure import Idealisation

SUFFIXES = {"opensees": ".opensees.py", "ifc-analysis": ".analysis.ifc"}


def exported(
    to: str, sources: Sequence[Source], building: Building, idealisation: Idealisation, response: Response | None
) -> bytes:
    """`to` is a key of `SUFFIXES`. The IFC is a copy of the first source, with the analysis model of them all."""
    structure = idealisation.structure
    if structure is None or response is None:
        findings = (*idealisation.findings, *building.findings)
        cause = next((f"{each.message} " for each in findings if each.severity is Severity.SERIOUS), "")
        raise InputError(
            f"{sources[0].path.name} holds no structure that can be analysed, so there is nothing to export. "
            f"{cause}Run `kokoh check` on it to see the elements concerned."
        )
    if to == "opensees":
        return opensees_script(building, structure, response).encode()
    return with_analysis_model(sources[0], analysis_model(building, idealisation, structure, response))
