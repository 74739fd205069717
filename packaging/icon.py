"""The program's icon in Windows' format, drawn from the one in resources."""

from pathlib import Path

from PIL import Image
from PyQt6.QtGui import QImage

_SIDES_PX = (16, 24, 32, 48, 64, 256)


def write_icon(drawing: Path, icon: Path) -> None:
    picture = QImage(str(drawing)).convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = picture.constBits().asstring(picture.sizeInBytes())
    image = Image.frombytes("RGBA", (picture.width(), picture.height()), pixels)
    image.save(icon, sizes=[(side, side) for side in _SIDES_PX])
