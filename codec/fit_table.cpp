#include "codec/fit_table.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <limits>
#include <optional>
#include <string>

#include "codec/error.h"

namespace snhc {
namespace {

// Single IEEE operations in a fixed order give the same bits on every machine.
static_assert(std::numeric_limits<double>::is_iec559 && FLT_EVAL_METHOD == 0);

int fap_of_variable(int variable) {
  if (variable <= kFapCount) return variable;
  return variable == kVisemeSelect1 || variable == kVisemeSelect2 || variable == kVisemeBlend ? 1
                                                                                              : 2;
}

double value_of(int variable, const FapFrame& frame) {
  if (variable <= kFapCount) return frame.values[variable];
  const std::array fields{frame.viseme.select1,       frame.viseme.select2,
                          frame.expression.select1,   frame.expression.select2,
                          frame.viseme.blend,         frame.expression.intensity1,
                          frame.expression.intensity2};
  return fields[variable - kVisemeSelect1];
}

double sum_of(const std::vector<FitTerm>& terms, const FapFrame& frame) {
  double sum = 0;
  for (const FitTerm& term : terms) {
    if (term.select != 0 && value_of(term.select, frame) != term.selected) continue;
    double product = term.coefficient;
    for (const int variable : term.factors) product *= value_of(variable, frame);
    sum += product;
  }
  return sum;
}

/// Nothing where the function has no value that a FAP can hold, as at a zero of its denominator.
std::optional<std::int32_t> evaluate(const FitFunction& function, const FapFrame& frame) {
  const double denominator = function.denominator.empty() ? 1 : sum_of(function.denominator, frame);
  if (denominator == 0) return {};
  const double value = std::round(sum_of(function.numerator, frame) / denominator);
  if (!(std::abs(value) <= std::numeric_limits<std::int32_t>::max())) return {};
  return static_cast<std::int32_t>(value);
}

bool holds(const FapSet& available, const FapSet& needed) { return (needed & ~available).none(); }

void check_term(const FitTerm& term, const FapSet& parent) {
  if (!std::isfinite(term.coefficient)) throw DataError("a coefficient is too large");
  if (term.factors.size() > kMaxFitDegree) {
    throw DataError("a term's degree is over " + std::to_string(kMaxFitDegree));
  }
  std::vector<std::uint8_t> variables = term.factors;
  if (term.select != 0) {
    if (term.select < kVisemeSelect1 || term.select > kExpressionSelect2) {
      throw DataError("an impulse can test only a viseme or expression select");
    }
    const int highest = fap_of_variable(term.select) == 1 ? 14 : 6;
    if (term.selected > highest)
      throw DataError("that select goes up to " + std::to_string(highest));
    variables.push_back(term.select);
  }
  for (const int variable : variables) {
    if (variable < kFirstLowLevelFap || variable > kExpressionIntensity2) {
      throw DataError("a term uses what is neither a low-level FAP nor a field");
    }
    if (const int number = fap_of_variable(variable); !parent[number]) {
      throw DataError(std::string(fap_spec(number).name) + " is not in the link's parent");
    }
  }
}

}  // namespace

void check_fit_function(const FitFunction& function, const FapSet& parent) {
  for (const FitTerm& term : function.numerator) check_term(term, parent);
  for (const FitTerm& term : function.denominator) check_term(term, parent);
}

FitTable::FitTable(std::vector<FapSet> nodes, std::vector<FitLink> links)
    : nodes_(std::move(nodes)), links_(std::move(links)) {
  std::size_t terms = 0;
  for (const FitLink& link : links_) {
    if (std::min(link.parent, link.child) < 0 ||
        std::max(link.parent, link.child) >= std::ssize(nodes_)) {
      throw DataError("a link of the FIT names a node that it lacks");
    }
    const FapSet& child = nodes_[link.child];
    if (child[0] || child[1] || child[2] || child.count() != link.functions.size()) {
      throw DataError(
          "a link of the FIT needs one function for each FAP of its child, all low-level");
    }
    for (const FitFunction& function : link.functions) {
      check_fit_function(function, nodes_[link.parent]);
      terms += function.numerator.size() + function.denominator.size();
    }
  }
  if (nodes_.size() > kMaxFitNodes || links_.size() > kMaxFitLinks || terms > kMaxFitTerms) {
    throw DataError("the FIT has over " + std::to_string(kMaxFitNodes) + " nodes, " +
                    std::to_string(kMaxFitLinks) + " links or " + std::to_string(kMaxFitTerms) +
                    " terms");
  }
  std::ranges::stable_sort(links_, {}, &FitLink::child);
}

void FitTable::derive(FapFrame& frame) const {
  // Each round but the last adds a FAP, so a cycle in the graph ends too.
  for (FapSet before; before != frame.sent;) {
    before = frame.sent;
    for (const FitLink& link : links_) {
      const FapSet& child = nodes_[link.child];
      if (holds(frame.sent, child) || !holds(frame.sent, nodes_[link.parent])) continue;
      auto function = link.functions.begin();
      for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
        if (!child[number]) continue;
        const std::optional<std::int32_t> value =
            frame.sent[number] ? std::nullopt : evaluate(*function, frame);
        if (value) frame.set(number, *value);
        ++function;
      }
    }
  }
  frame.released &= ~frame.sent;
}

FapSet FitTable::reach_of(FapSet available) const {
  for (FapSet before; before != available;) {
    before = available;
    for (const FitLink& link : links_) {
      if (holds(available, nodes_[link.parent])) available |= nodes_[link.child];
    }
  }
  return available;
}

FapSet FitTable::derivable(const FapSet& sent) const {
  FapSet kept = sent;
  for (int number = kFapCount; number >= kFirstLowLevelFap; --number) {
    if (!kept[number]) continue;
    kept.reset(number);
    if (kept.none() || !reach_of(kept)[number]) kept.set(number);
  }
  return sent & ~kept;
}

}  // namespace snhc
