#pragma once

#include <bitset>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "codec/face_frame.h"

namespace snhc {

using FapSet = std::bitset<kFapCount + 1>;

/// A function's variables are the low-level FAPs, by number, and these fields of FAPs 1 and 2.
enum FitField : std::uint8_t {
  kVisemeSelect1 = kFapCount + 1,
  kVisemeSelect2,
  kExpressionSelect1,
  kExpressionSelect2,
  kVisemeBlend,
  kExpressionIntensity1,
  kExpressionIntensity2,
};

/// coefficient * impulse * factors. A power is a repeated factor.
struct FitTerm {
  float coefficient = 1;
  /// If not 0, the term is 0 unless this select field equals `selected`.
  std::uint8_t select = 0;
  std::uint8_t selected = 0;
  std::vector<std::uint8_t> factors;

  bool operator==(const FitTerm&) const = default;
};

/// A rational polynomial. An empty denominator is 1.
struct FitFunction {
  std::vector<FitTerm> numerator;
  std::vector<FitTerm> denominator;

  bool operator==(const FitFunction&) const = default;
};

struct FitLink {
  int parent = 0;  ///< indices of nodes
  int child = 0;
  std::vector<FitFunction> functions;  ///< one for each FAP of the child, in rising order

  bool operator==(const FitLink&) const = default;
};

constexpr int kMaxFitNodes = 255;
constexpr int kMaxFitLinks = 1024;
constexpr int kMaxFitTerms = 8192;  ///< in the whole table
constexpr int kMaxFitDegree = 12;

/// A FAP interpolation table (docs/formats/fit.md): a graph of sets of FAPs, whose links derive one
/// set from another.
class FitTable {
 public:
  FitTable() = default;
  /// A child's parents are tried in the order of `links`. Throws DataError if the table is not
  /// sound.
  FitTable(std::vector<FapSet> nodes, std::vector<FitLink> links);

  /// Fills in, and marks as sent, each FAP that the frame lacks and the table can derive.
  void derive(FapFrame& frame) const;

  /// Those of `sent` that an encoder leaves out, since all of them follow from the rest. Of two
  /// that follow from each other, the lower number stays.
  [[nodiscard]] FapSet derivable(const FapSet& sent) const;

  [[nodiscard]] const std::vector<FapSet>& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<FitLink>& links() const { return links_; }

  bool operator==(const FitTable&) const = default;

 private:
  [[nodiscard]] FapSet reach_of(FapSet available) const;

  std::vector<FapSet> nodes_;
  std::vector<FitLink> links_;  ///< by child, and in the given order for each
};

/// Throws DataError, naming the fault, unless the function may stand in a link from `parent`.
void check_fit_function(const FitFunction& function, const FapSet& parent);

Bytes write_fit(const FitTable& table);
/// Throws DataError.
FitTable read_fit(ByteSpan bytes);

}  // namespace snhc
