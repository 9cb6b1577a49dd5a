#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "codec/bytes.h"

/// An input that holds several things, such as a track's samples or a model's files, is a list of
/// sections: a mark, a name, a line feed and the bytes. Marks survive mutation better than lengths.
namespace snhc::fuzz {

constexpr std::string_view kSectionMark = "\n>>>";

struct Section {
  std::string name;
  Bytes bytes;  ///< a copy of its own, so that a read past its end is seen
};

inline std::string_view as_text(ByteSpan bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline Bytes as_bytes(std::string_view text) { return {text.begin(), text.end()}; }

inline std::vector<Section> split_sections(ByteSpan input) {
  const std::string_view text = as_text(input);
  std::vector<Section> sections;
  for (std::size_t at = text.find(kSectionMark); at != std::string_view::npos;) {
    const std::size_t start = at + kSectionMark.size();
    at = text.find(kSectionMark, start);
    const std::string_view whole = text.substr(start, std::min(at, text.size()) - start);
    if (const std::size_t end = whole.find('\n'); end != std::string_view::npos)
      sections.push_back({std::string(whole.substr(0, end)), as_bytes(whole.substr(end + 1))});
  }
  return sections;
}

inline Bytes join_sections(const std::vector<Section>& sections) {
  ByteWriter writer;
  for (const auto& [name, bytes] : sections) {
    writer.raw(as_bytes(std::string(kSectionMark) + name + "\n"));
    writer.raw(bytes);
  }
  return writer.take();
}

}  // namespace snhc::fuzz
