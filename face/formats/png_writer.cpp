#include <png.h>

#include "codec/error.h"
#include "face/formats/writers.h"

namespace snhc {

Bytes png_of(const Plane<Rgba>& picture) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = picture.width();
  image.height = picture.height();
  image.format = PNG_FORMAT_RGBA;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  Bytes bytes(size);
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, picture.row(0), 0, nullptr) == 0)
    throw DataError(std::string("a texture cannot be coded as PNG: ") + image.message);
  bytes.resize(size);
  return bytes;
}

}  // namespace snhc
