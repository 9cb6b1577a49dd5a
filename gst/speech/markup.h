#pragma once

#include <string>
#include <string_view>

namespace snhc {

/// Pango markup without its tags, and with its entities as characters. All else stays, since
/// matroskademux escapes nothing in a text that has a tag.
std::string text_of_markup(std::string_view markup);

}  // namespace snhc
