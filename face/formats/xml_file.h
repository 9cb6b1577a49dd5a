#pragma once

#include <map>
#include <string>
#include <vector>

#include "codec/bytes.h"

namespace snhc {

struct XmlElement {
  std::string name;
  std::map<std::string, std::string> attributes;
  std::string text;
  std::size_t line = 0;

  /// Throws DataError if the element lacks the attribute.
  [[nodiscard]] const std::string& operator[](const std::string& attribute) const;
};

/// All elements in the order that they start in. Nothing outside `bytes` is read. Throws DataError.
std::vector<XmlElement> parse_xml(ByteSpan bytes);

}  // namespace snhc
