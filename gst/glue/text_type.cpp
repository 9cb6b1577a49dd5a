#include "gst/glue/text_type.h"

#include <algorithm>

#include "gst/glue/pointers.h"

namespace snhc {
namespace {

struct TextType {
  const char* name;
  TextTest test;
};

void find_text_type(GstTypeFind* find, gpointer data) {
  // Room for a page of comments in UTF-16. A file of unknown length may be shorter than a peek.
  constexpr guint64 kMostPeeked = 16384;
  constexpr guint kLeastPeeked = 16;
  const auto& type = *static_cast<const TextType*>(data);
  const guint64 length = gst_type_find_get_length(find);
  auto size = static_cast<guint>(length == 0 ? kMostPeeked : std::min(length, kMostPeeked));
  const guint8* bytes = nullptr;
  while (size >= kLeastPeeked && (bytes = gst_type_find_peek(find, 0, size)) == nullptr) {
    size -= size / 8;
  }
  try {
    if (bytes == nullptr || !type.test({bytes, size})) return;
  } catch (const std::exception&) {
    return;  // it is some other file
  }
  gst_type_find_suggest_empty_simple(find, GST_TYPE_FIND_MAXIMUM, type.name);
}

}  // namespace

bool register_text_type(GstPlugin* plugin, const char* type, const char* extension, TextTest test) {
  const CapsPtr caps(gst_caps_from_string(type));
  return gst_type_find_register(plugin, type, GST_RANK_PRIMARY, find_text_type, extension,
                                caps.get(), new TextType{type, test}, [](gpointer data) {
                                  delete static_cast<TextType*>(data);
                                }) != FALSE;
}

}  // namespace snhc
