"""Pictures that have a colour profile, which Pillow's convert() ignores."""

from __future__ import annotations

import io

from PIL import Image, ImageCms

# The mode that a profile describes, where that is not RGB.
PROFILE_MODES = {"1": "L", "L": "L", "LA": "L", "CMYK": "CMYK"}


def to_srgb(picture: Image.Image, profile: bytes) -> Image.Image:
    """In RGBA. As in a browser, a profile that is damaged or does not suit it is passed over."""
    plain = picture.convert("RGBA")
    colors = picture.convert(PROFILE_MODES.get(picture.mode, "RGB"))
    try:
        srgb = ImageCms.createProfile("sRGB")
        own = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        converted = ImageCms.profileToProfile(colors, own, srgb, outputMode="RGB") or colors
    except (ImageCms.PyCMSError, OSError, ImportError):  # Pillow may be built without LittleCMS.
        return plain
    converted.putalpha(plain.getchannel("A"))
    return converted
