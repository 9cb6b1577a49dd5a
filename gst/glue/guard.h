#pragma once

#include <gst/gst.h>

#include <string>
#include <vector>

#include "codec/error.h"

GST_DEBUG_CATEGORY_EXTERN(snhc_debug);
#define GST_CAT_DEFAULT snhc_debug

namespace snhc {

/// The stream is sound, but of a kind that the element does not take.
class WrongTypeError : public Error {
 public:
  using Error::Error;
};

/// Posts the exception that is being handled as a bus error of the matching domain and code.
void post_current_exception(GstElement* element) noexcept;

/// Posts each line as a bus warning.
void post_warnings(GstElement* element, const std::vector<std::string>& lines);

/// Every call from C enters C++ through this. Returns false if `body` threw, which is then posted.
bool guarded(GstElement* element, auto&& body) noexcept {
  try {
    body();
    return true;
  } catch (...) {
    post_current_exception(element);
    return false;
  }
}

}  // namespace snhc
