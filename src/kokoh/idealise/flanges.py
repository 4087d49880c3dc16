"""The slab that acts with each concrete beam."""

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Bools, Floats
from kokoh.codes.sni2847.edition import Edition
from kokoh.codes.sni2847.flexure import flange_overhang
from kokoh.grouping import once_each, remembering, rows_of
from kokoh.idealise.layout import Layout
from kokoh.idealise.members import Segment, Segments


def find_flanges(layout: Layout, segments: Segments, edition: Edition) -> Floats:
    """(frames, 3): the slab's thickness, and its effective overhang towards -y and +y."""
    flanges = np.zeros((len(segments), 3))
    numbers = [number for number, segment in enumerate(segments) if segment.pieces[0].seated.slab_thickness]
    beams = [segments[number] for number in numbers]
    seated = [beam.pieces[0].seated for beam in beams]
    ends = layout.nodes[segments.nodes[numbers], :2]
    thickness = np.array([each.slab_thickness for each in seated])
    webs = np.array([each.part.bar.section.width_m for each in seated])
    along = np.array([beam.line.direction for beam in beams]).reshape(-1, 3)[:, :2]
    along[np.array([beam.backwards for beam in beams], bool)] *= -1
    room, room_on = np.zeros((len(beams), 2)), remembering(_room)
    floors = rows_of(np.array([each.plate for each in seated], int), len(layout.plates))
    for plate, own in zip(layout.plates, floors, strict=True):
        if len(own):
            room[own] = room_on(plate.outline, ends[own], along[own], thickness[own], webs[own] / 2)

    def overhangs_mm(sizes_mm: Floats, both_sides: Bools) -> Floats:
        return np.array(
            [
                flange_overhang(edition, slab_mm=slab, web_mm=web, span_mm=span, clear_span_mm=clear, both_sides=both)
                for (slab, web, span, clear), both in zip(sizes_mm.tolist(), both_sides.tolist(), strict=True)
            ]
        )

    limit = once_each(overhangs_mm, 1e3 * np.column_stack([thickness, webs, _spans(beams)]), room.min(axis=1) > 0)
    flanges[numbers] = np.column_stack([thickness, np.minimum(room, limit[:, None] / 1e3)])
    return flanges


def _room(outline: Geometry, ends: Floats, along: Floats, thickness: Floats, half: Floats) -> Floats:
    """(beams, 2) of one floor: to the slab's edge, or half way to the next beam."""
    axes = shapely.linestrings(ends)
    tree = shapely.STRtree(axes)
    room = np.zeros((len(ends), 2))
    for column, side in enumerate((-1, 1)):
        outwards = side * np.column_stack([-along[:, 1], along[:, 0]])
        face = ends.mean(axis=1) + outwards * half[:, None]
        steps = thickness[:, None] * np.arange(0.5, 8.01, 0.5)
        on_slab = shapely.intersects_xy(
            outline, *(face[:, None] + steps[:, :, None] * outwards[:, None]).transpose(2, 0, 1)
        )
        room[:, column] = np.cumprod(on_slab, axis=1).sum(axis=1) * thickness / 2
        beam, other = tree.query(
            shapely.linestrings(np.stack([face, face + outwards * 18 * thickness[:, None]], axis=1)), "intersects"
        )
        clear = shapely.distance(shapely.points(face[beam]), axes[other]) - half[other]
        np.minimum.at(room[:, column], beam, np.maximum(clear, 0) / 2)
    return room


def _spans(beams: list[Segment]) -> Floats:
    """(n, 2) between centres and clear: to the column or wall on either side, or else to the end of the line."""
    figures = []
    for beam in beams:
        stations, middle = beam.line.stations, (beam.first.at + beam.second.at) / 2
        start = start_face = stations[0].at
        end = end_face = stations[-1].at
        for station in stations:
            if station.high > station.low and station.at < middle:
                start, start_face = station.at, station.high
            elif station.high > station.low:
                end, end_face = station.at, station.low
                break
        figures += [end - start, max(0.0, end_face - start_face)]
    return np.array(figures).reshape(-1, 2)


def flanged_inertia(web_m4: Floats, web_m2: Floats, depth_m: Floats, flanges_m: Floats) -> Floats:
    thickness, area = flanges_m[:, 0], flanges_m[:, 0] * flanges_m[:, 1:].sum(axis=1)
    return web_m4 + area * thickness**2 / 12 + web_m2 * area / (web_m2 + area) * ((depth_m - thickness) / 2) ** 2
