"""A spotlight laid out with its caption, as a PNG."""

import io
import re
import struct
import textwrap
import unicodedata
from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFont

from kokoh.outputs.picture.scene import PAPER
from kokoh.outputs.picture.spotlight import LOCATOR_SIZE, PLAN_SIZE, SIZE, Spotlight

_BANNER = 56
_SHEET_SIZE = (SIZE[0] + LOCATOR_SIZE[0], SIZE[1] + _BANNER)
_MARGIN = 16
_LINE = 20
_INK = (20, 28, 44)
_RULE = (190, 196, 206)
_AMBER = (255, 196, 0)
_LOOK_ALIKES = str.maketrans("×–—−‘’Ø", "x---''O")


def sheet_png(spotlight: Spotlight, heading: str, notes: Sequence[str], *, name: str = "", tag: str = "") -> bytes:
    """The close-up, with the maps and notes beside it. `name` labels the first element; `tag` stands in the banner."""
    width, height = _SHEET_SIZE
    image = Image.new("RGB", (width, height), PAPER)
    image.paste(spotlight.close_up, (0, _BANNER))
    image.paste(spotlight.locator, (SIZE[0], _BANNER))
    image.paste(spotlight.plan, (SIZE[0], _BANNER + LOCATOR_SIZE[1]))
    pen = ImageDraw.Draw(image)
    large, small = ImageFont.load_default(24), ImageFont.load_default(16)
    if name and spotlight.first_pixel:
        _label(pen, _lettered(name), spotlight.first_pixel, small)
    pen.line([SIZE[0], _BANNER, SIZE[0], height], fill=_RULE)
    pen.rectangle([0, 0, width, _BANNER - 1], fill=_INK)
    pen.text((_MARGIN, _BANNER / 2), _lettered(heading)[:80], font=large, fill=PAPER, anchor="lm")
    if tag:
        left = width - pen.textlength(tag, font=small) - 2 * _MARGIN
        pen.rectangle([left, 0, width, _BANNER - 1], fill=_AMBER)
        pen.text((left + _MARGIN, _BANNER / 2), tag, font=small, fill=_INK, anchor="lm")
    top = _BANNER + LOCATOR_SIZE[1] + PLAN_SIZE[1] + _MARGIN // 2
    for note in notes:
        for line in textwrap.wrap(_lettered(note), 34, max_lines=4, placeholder="..."):
            pen.text((SIZE[0] + _MARGIN, top), line, font=small, fill=_INK)
            top += _LINE
        top += _LINE // 3
    png = io.BytesIO()
    image.quantize(method=Image.Quantize.FASTOCTREE).save(png, "PNG", compress_level=3)
    return png.getvalue()


def is_sheet(png: bytes) -> bool:
    """Whether it has the size and the palette of one. A viewer in which people draw on it saves it in full colour."""
    return png[12:26] == struct.pack(">4sIIBB", b"IHDR", *_SHEET_SIZE, 8, 3)


def _label(
    pen: ImageDraw.ImageDraw, text: str, pixel: tuple[float, float], font: ImageFont.FreeTypeFont | ImageFont.ImageFont
) -> None:
    """On a leader that points to the pixel from the middle of the picture, where there is room."""
    x, y = pixel[0], pixel[1] + _BANNER
    leftwards, upwards = x > SIZE[0] / 2, pixel[1] > SIZE[1] / 4
    end = (x + (-70 if leftwards else 70), y + (-70 if upwards else 70))
    anchor = "rm" if leftwards else "lm"
    left, _, right, _ = pen.textbbox(end, text, font=font, anchor=anchor)
    pen.line([(x, y), end], fill=_INK, width=2)
    pen.rounded_rectangle([left - 8, end[1] - 14, right + 8, end[1] + 14], radius=4, fill=_INK)
    pen.text(end, text, font=font, fill=PAPER, anchor=anchor)


def _lettered(text: str) -> str:
    """Pillow's own font has Latin letters only: accents are dropped, and words in other scripts are elided."""
    plain = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return re.sub(r"[^ -~]+(?:[ _-]+[^ -~]+)*", "...", plain.translate(_LOOK_ALIKES)).removeprefix("...:").strip()
