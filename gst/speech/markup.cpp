#include "gst/speech/markup.h"

#include <glib.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <utility>

namespace snhc {
namespace {

/// `tag` is what stands between the angle brackets.
bool is_style_tag(std::string_view tag) {
  constexpr std::array<std::string_view, 13> kNames{
      "b", "big", "i", "markup", "s", "small", "span", "sub", "sup", "tt", "u", "v", "c"};
  if (tag.starts_with('/')) tag.remove_prefix(1);
  return std::ranges::count(kNames, tag.substr(0, tag.find(' '))) > 0 &&
         tag.find('<') == std::string_view::npos;
}

/// `name` is what stands between the ampersand and the semicolon.
std::optional<std::string> entity_text(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> kNamed{
      {{"lt", "<"}, {"gt", ">"}, {"amp", "&"}, {"quot", "\""}, {"apos", "'"}}};
  for (const auto& [known, text] : kNamed) {
    if (name == known) return text;
  }
  if (!name.starts_with('#')) return std::nullopt;
  const bool is_hex = name.starts_with("#x");
  name.remove_prefix(is_hex ? 2 : 1);
  gunichar code = 0;
  const char* end = name.data() + name.size();
  if (std::from_chars(name.data(), end, code, is_hex ? 16 : 10).ptr != end || code == 0 ||
      !g_unichar_validate(code)) {
    return std::nullopt;
  }
  std::array<char, 6> bytes{};
  return std::string(bytes.data(), g_unichar_to_utf8(code, bytes.data()));
}

/// What the tag or entity at the start of `markup` stands for, and its length.
std::optional<std::pair<std::string, std::size_t>> leading_construct(std::string_view markup) {
  constexpr std::size_t kLongest = 500;
  if (markup[0] != '<' && markup[0] != '&') return std::nullopt;
  const std::size_t end = markup.substr(0, kLongest).find(markup[0] == '<' ? '>' : ';');
  if (end == std::string_view::npos) return std::nullopt;
  const std::string_view inside = markup.substr(1, end - 1);
  if (markup[0] == '<') {
    if (is_style_tag(inside)) return {{"", end + 1}};
  } else if (const auto text = entity_text(inside)) {
    return {{*text, end + 1}};
  }
  return std::nullopt;
}

}  // namespace

std::string text_of_markup(std::string_view markup) {
  std::string text;
  while (!markup.empty()) {
    const auto [meaning, length] =
        leading_construct(markup).value_or(std::pair(std::string(1, markup[0]), std::size_t{1}));
    text += meaning;
    markup.remove_prefix(length);
  }
  return text;
}

}  // namespace snhc
