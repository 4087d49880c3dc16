"""A topic's viewpoint, and its snapshot."""

import os
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kokoh.assessment import Assessment
from kokoh.building.model import Placement
from kokoh.checks import Status
from kokoh.outputs.bcf.earlier import GLOBAL_ID
from kokoh.outputs.bcf.topics import Topic
from kokoh.outputs.bcf.viewpoints import Viewpoint
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.picture.camera import FIELD_OF_VIEW_DEGREES, Camera
from kokoh.outputs.picture.palette import STATUS_COLOURS, hexadecimal
from kokoh.outputs.picture.sheet import sheet_png
from kokoh.outputs.picture.spotlight import HIGHLIGHT, Spotlight, Stage
from kokoh.outputs.wording import element_name, printable

_MOST_THREADS = 4


class Picture(NamedTuple):
    view: Viewpoint
    snapshot: bytes


class Studio:
    def __init__(self, assessment: Assessment, say: Speech) -> None:
        self._assessment = assessment
        self._building = assessment.building
        self._say = say

    def pictures(self, topics: Sequence[Topic]) -> list[Picture]:
        if not topics:
            return []
        stage = self._stage
        # The drawing is done by numpy and Pillow, which let other threads run.
        with ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1)) as pool:
            return list(pool.map(lambda topic: self._picture(topic, stage.spotlight(topic.elements)), topics))

    @cached_property
    def overview(self) -> Viewpoint:
        return _seen_by(self._stage.overview(), self._building.placement)

    @cached_property
    def _stage(self) -> Stage:
        return Stage(self._building)

    @cached_property
    def _guids(self) -> list[str]:
        """One malformed GlobalId would make a viewer refuse the whole file."""
        return [element.guid if GLOBAL_ID.fullmatch(element.guid) else "" for element in self._building.elements]

    def _named(self, indices: Iterable[int]) -> list[str]:
        return list(filter(None, dict.fromkeys(map(self._guids.__getitem__, indices))))

    def _picture(self, topic: Topic, spotlight: Spotlight) -> Picture:
        placement, cut_z_m, selected = self._building.placement, spotlight.cut_z_m, self._named(topic.elements)
        view = replace(
            _seen_by(spotlight.camera, placement),
            cut_at=None if cut_z_m is None else placement.to_world(np.array([0.0, 0.0, cut_z_m])),
            selected=selected,
            shown=self._named((*topic.elements, *topic.unchecked, *spotlight.shown)),
            colours={
                hexadecimal(HIGHLIGHT): selected,
                hexadecimal(STATUS_COLOURS[Status.NOT_CHECKED]): self._named(topic.unchecked),
            },
        )
        return Picture(view, self._snapshot(topic, spotlight))

    def _snapshot(self, topic: Topic, spotlight: Spotlight) -> bytes:
        notes = [printable(note) for note in topic.notes]
        if spotlight.levels_m:
            low, high = (f"{level:+.2f}" for level in spotlight.levels_m)
            notes.insert(0, self._say("Level {low} to {high} m", low=low, high=high))
        name = "" if spotlight.first is None else element_name(self._building.elements[spotlight.first], 40)
        tag = self._say("PROVISIONAL SITE") if self._assessment.provisional else ""
        return sheet_png(spotlight, topic.title, notes, name=name, tag=tag)


def _seen_by(camera: Camera, placement: Placement) -> Viewpoint:
    return Viewpoint(
        eye=placement.to_world(camera.eye),
        ahead=placement.rotation @ camera.ahead,
        up=placement.rotation @ camera.up,
        field_of_view_degrees=FIELD_OF_VIEW_DEGREES,
        aspect_ratio=camera.size[0] / camera.size[1],
    )
