#include "codec/fit_rules.h"

#include <algorithm>

#include "codec/fap_relations.h"

namespace snhc {
namespace {

FitRule scaled(int to, int from, float factor = 1) {
  return {to, {{.coefficient = factor, .factors = {static_cast<std::uint8_t>(from)}}}};
}

std::vector<FitRule> mirror_rules() {
  std::vector<FitRule> rules;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (mirror_fap(number) != 0) rules.push_back(scaled(number, mirror_fap(number)));
  }
  return rules;
}

}  // namespace

FitTable table_of(const std::vector<FitRule>& rules) {
  std::vector<FapSet> nodes;
  const auto node_of = [&nodes](const FapSet& faps) {
    const auto index = static_cast<int>(std::ranges::find(nodes, faps) - nodes.begin());
    if (index == std::ssize(nodes)) nodes.push_back(faps);
    return index;
  };
  std::vector<FitLink> links;
  for (const FitRule& rule : rules) {
    FapSet used;
    for (const FitTerm& term : rule.terms) {
      for (const int number : term.factors) used.set(number);
    }
    links.push_back({node_of(used), node_of(FapSet().set(rule.fap)), {{rule.terms, {}}}});
  }
  return {std::move(nodes), std::move(links)};
}

FitTable symmetry_fit() { return table_of(mirror_rules()); }

FitTable compact_fit() {
  std::vector<FitRule> rules = mirror_rules();
  for (const auto& [inner, outer] : kLipFapPairs) rules.push_back(scaled(outer, inner));
  rules.push_back(scaled(fap("open_jaw"), fap("raise_b_midlip"), -0.75F));
  for (const int side : {0, 1}) {
    rules.push_back(scaled(fap("raise_l_i_eyebrow") + side, fap("raise_l_m_eyebrow") + side));
    rules.push_back(
        scaled(fap("raise_l_o_eyebrow") + side, fap("raise_l_m_eyebrow") + side, 0.75F));
  }
  return table_of(rules);
}

}  // namespace snhc
