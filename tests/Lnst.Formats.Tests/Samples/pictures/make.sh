#!/bin/sh
# Writes ramp.png again in other formats. Needs Debian's openimageio-tools and libtiff-tools.
set -eu
cd "$(dirname "$0")"
oiiotool --nosoftwareattrib \
  --pattern fill:topleft=1,0.2,0.3:topright=0.2,1,0.3:bottomleft=0.3,0.2,1:bottomright=0.9,0.9,0.9 20x18 3 \
  -d uint8 -o ramp.png
plain() { oiiotool --nosoftwareattrib ramp.png "$@"; }
linear() { oiiotool --nosoftwareattrib ramp.png --colorconvert sRGB linear "$@"; }
grey="--ch Y=G"
half_clear="--ch R,G,B,A=0.6 --premult"

plain -d uint8 --compression lzw -o rgb-lzw.tif
plain -d uint16 --compression zip -o rgb-16.tif
plain -d uint32 --compression zip -o rgb-32.tif
plain -d uint16 --compression zip --tile 16 16 --planarconfig separate -o rgb-tiled-planes.tif
tiffcp -B -r 5 -c lzw:2 rgb-16.tif rgb-big-endian.tif
tiffcp -8 -r 5 -c packbits rgb-16.tif rgb-bigtiff.tif
tiffcp -B -8 rgb-16.tif unread-BigTIFF.tif
tiffcp -c jpeg:100 rgb-lzw.tif rgb-jpeg.tif
plain -d uint8 --attrib tiff:ColorSpace CMYK -o rgb-cmyk.tif
plain --rotate270 --attrib Orientation 6 -d uint8 -o rgb-turned.tif
plain --rotate270 --attrib Orientation 6 -d uint8 --attrib tiff:ColorSpace CMYK -o rgb-cmyk-turned.tif
linear -d float --compression zip -o rgb-float.tif
tiffcp -B -c lzw:1 rgb-float.tif rgb-float-big-endian.tif
linear -d half --attrib tiff:half 1 --compression zip -o rgb-half.tif
plain $grey -d uint16 -o grey-16.tif
plain $half_clear -d uint16 -o clear-associated.tif
linear $half_clear -d float -o clear-float.tif
tiffcp -c zstd rgb-lzw.tif unread-Zstandard.tif

plain -d uint8 --compression none -o rgb-plain.tga
plain -d uint8 --compression rle --attrib targa:ImageID abcd -o rgb-rle.tga
plain $grey -d uint8 -o grey-8.tga
plain $half_clear -d uint8 -o clear-32.tga
linear -o rgb-rgbe.hdr

for scheme in zip piz dwaa; do
  linear -d half --compression $scheme -o rgb-$scheme.exr
done
linear -d float --tile 16 16 --origin +3+4 -o rgb-float-tiled.exr
linear --ch R,G,B,Z=9.0 -d half -o rgb-depth.exr
linear --chnames View.Combined.R,View.Combined.G,View.Combined.B -d half -o rgb-layer.exr
linear $grey -d half -o grey-y.exr
linear $half_clear -d half -o clear-half.exr
linear --ch R,G,B,AO.R=0.0 -d half -o unread-AO.R.exr
linear --mulc 0.01 -d half -o unread-dark.exr
linear -d half -otex unread-mipmaps.exr
