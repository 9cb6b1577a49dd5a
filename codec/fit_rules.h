#pragma once

#include <vector>

#include "codec/fit_table.h"

namespace snhc {

/// One low-level FAP as a polynomial of others.
struct FitRule {
  int fap;
  std::vector<FitTerm> terms;
};

/// The table with a link for each rule. Earlier rules for a FAP are tried first.
FitTable table_of(const std::vector<FitRule>& rules);

/// Each side of the face from the other.
FitTable symmetry_fit();

/// That, and the outer lips from the inner ones, the jaw from the lower lip, and the ends of an
/// eyebrow from its middle: the choice of Tao, Chen, Wu and Huang.
FitTable compact_fit();

}  // namespace snhc
