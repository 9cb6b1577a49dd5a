#include "tracker/source_copy.h"

#include "mesh2d/byte_plane.h"

namespace snhc {
namespace {

constexpr int kMostCopiedPixels = 1 << 20;

bool is_small(const PictureView& picture) {
  return picture.width() * picture.height() <= kMostCopiedPixels;
}

Picture half_of(const PictureView& picture) {
  Picture half;
  half.y = halved(picture.y);
  half.cb = halved(picture.cb);
  half.cr = halved(picture.cr);
  return half;
}

}  // namespace

Picture source_copy(const PictureView& picture) {
  if (is_small(picture)) return Picture(picture);
  Picture copy = half_of(picture);
  while (!is_small(copy.view())) copy = half_of(copy.view());
  return copy;
}

}  // namespace snhc
