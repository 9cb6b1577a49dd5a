#pragma once

#include <memory>
#include <string>

#include "gst/glue/picture_file.h"
#include "gst/glue/pointers.h"

namespace snhc {

/// The picture that one of an element's properties names.
class PictureProperty {
 public:
  using Pixels = Plane<std::array<std::uint8_t, 4>>;

  /// Throws like get(), so that a wrong name fails before anything flows.
  PictureProperty(GstElement* element, const char* name) : element_(element), name_(name) { get(); }

  /// Null if the property is not set. The file is read again when the property changes.
  const std::shared_ptr<const Pixels>& get() {
    gchar* text = nullptr;
    g_object_get(element_, name_, &text, nullptr);
    const StringPtr owned(text);
    const std::string path = text != nullptr ? text : "";
    if (path != path_) {
      picture_ = path.empty() ? nullptr : std::make_shared<Pixels>(read_picture_file(path));
      path_ = path;
    }
    return picture_;
  }

 private:
  GstElement* element_;
  const char* name_;
  std::string path_;
  std::shared_ptr<const Pixels> picture_;
};

}  // namespace snhc
