#include "gst/glue/head_file.h"

#include "gst/glue/picture_file.h"
#include "tracker/photo_head.h"

namespace snhc {

LoadedHead read_head_file(const std::string& path, ModelAccess access) {
  access.decode_picture = decode_picture;
  return portrait_of_photo(read_picture_file(path).view(), path);
}

}  // namespace snhc
