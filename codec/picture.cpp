#include "codec/picture.h"

#include <algorithm>
#include <cassert>

namespace snhc {
namespace {

constexpr std::uint8_t kMidGrey = 128;

void copy_plane(PlaneSpan<const std::uint8_t> from, PlaneSpan<std::uint8_t> to) {
  assert(from.width == to.width && from.height == to.height);
  for (int y = 0; y < from.height; ++y) std::copy_n(from.row(y), from.width, to.row(y));
}

}  // namespace

Picture::Picture(int width, int height)
    : y(width, height, kMidGrey),
      cb(chroma_side(width), chroma_side(height), kMidGrey),
      cr(chroma_side(width), chroma_side(height), kMidGrey) {}

Picture::Picture(const PictureView& source) : Picture(source.width(), source.height()) {
  copy_picture(source, span());
}

void copy_picture(const PictureView& from, const PictureSpan& to) {
  copy_plane(from.y, to.y);
  copy_plane(from.cb, to.cb);
  copy_plane(from.cr, to.cr);
}

}  // namespace snhc
