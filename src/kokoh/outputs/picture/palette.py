"""The colour of each status, the same in every output."""

from kokoh.checks import Status

Colour = tuple[int, int, int]

STATUS_COLOURS: dict[Status, Colour] = {
    Status.FAIL: (214, 39, 40),
    Status.NOT_CHECKED: (242, 169, 0),
    Status.PASS: (46, 158, 91),
    Status.NON_STRUCTURAL: (200, 204, 210),
}


def hexadecimal(colour: Colour) -> str:
    return bytes(colour).hex().upper()
