#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "codec/bytes.h"
#include "face/formats/model_limits.h"

namespace snhc {

struct VrmlNode;

/// TRUE and FALSE are the numbers 1 and 0.
struct VrmlField {
  std::vector<float> numbers;
  std::vector<std::string> strings;
  std::vector<const VrmlNode*> nodes;
};

struct VrmlNode {
  std::string type;  ///< empty for no node
  std::string name;  ///< from DEF
  std::map<std::string, VrmlField, std::less<>> fields;

  /// Empty if the node lacks it.
  [[nodiscard]] const VrmlField& operator[](std::string_view field) const;
  /// The first node of a field, or one with no type.
  [[nodiscard]] const VrmlNode& child(std::string_view field) const;
  [[nodiscard]] float number(std::string_view field, float fallback) const;
};

/// The nodes of a VRML97 file, which may be packed with gzip. The first is a Group of all that is
/// at the top. Nodes point at each other, but never in a loop. Throws DataError.
std::deque<VrmlNode> parse_vrml(ByteSpan bytes, WorkBudget& budget);

}  // namespace snhc
