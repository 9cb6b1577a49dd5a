#include "tracker/cell_matcher.h"

#include <cmath>
#include <utility>

#include "face/geometry.h"

namespace snhc {
namespace {

/// Variances of luma. Under the first, a difference or a pattern is mostly noise.
constexpr float kFaint = 12;
constexpr float kLeastResidual = 1.5F;
/// Light may change the contrast by this much more or less than it changes the brightness.
constexpr float kContrastRange = 1.7F;

/// A cell is trusted fully under the first mismatch, and not at all over the second.
constexpr float kGoodMatch = 0.25F;
constexpr float kNoMatch = 0.75F;
/// The latest look is used where it matches better than the first by this much.
constexpr float kLatestLead = 0.15F;
/// Where most cells match closely, one that matches loosely is suspect, though not under this.
constexpr float kLeastTolerance = 0.09F;
/// A mesh can bend to match anything loosely, so only closer matches than these count as support.
constexpr float kFullSupport = 0.1F;
constexpr float kNoSupport = 0.35F;
constexpr float kTrustToRemember = 0.5F;

enum Sum : std::uint8_t { kCount, kLook, kSeen, kLookSquared, kSeenSquared, kProduct };

float trust_in(const CellMatch& match) { return ease(kNoMatch, kGoodMatch, match.mismatch); }

/// 0 for a pattern that a camera's noise could make, up to 1 for a clear one.
float distinctness(const CellMatch& match) { return ease(0.45F, 0.9F, match.pattern); }

/// The median among the cells that have a pattern and match at all.
float usual_mismatch(const std::vector<CellMatch>& matches) {
  constexpr int kBins = 64;
  std::array<float, kBins> patterns{};
  float half = 0;
  for (const CellMatch& match : matches) {
    if (match.mismatch >= kNoMatch) continue;
    patterns[static_cast<int>(match.mismatch * kBins)] += match.pattern;
    half += match.pattern / 2;
  }
  int bin = 0;
  while (bin + 1 < kBins && (half -= patterns[bin]) > 0) ++bin;
  return share_of(bin, kBins);
}

CellMatch match_of(const CellLook& look, const Eigen::Array<float, 8, 1>& mean) {
  const float look_variance = std::max(0.0F, mean[kLookSquared] - mean[kLook] * mean[kLook]);
  const float seen_variance = std::max(0.0F, mean[kSeenSquared] - mean[kSeen] * mean[kSeen]);
  const float covariance = mean[kProduct] - mean[kLook] * mean[kSeen];
  const float brightening = std::clamp((mean[kSeen] + 1) / (mean[kLook] + 1), 0.3F, 3.0F);
  const float gain = std::clamp(
      std::sqrt((seen_variance + kFaint * brightening * brightening) / (look_variance + kFaint)),
      brightening * (1 / kContrastRange), brightening * kContrastRange);
  const float variance = seen_variance + gain * gain * look_variance;
  const float residual = std::max(0.0F, variance - 2 * gain * covariance);
  const float scale = 1 / (variance + kFaint);
  return {.mismatch = residual * scale,
          .pattern = 2 * look_variance / (2 * look_variance + kFaint),
          .support = std::max(0.0F, variance - residual) * scale,
          .gain = gain,
          .offset = mean[kSeen] - gain * mean[kLook],
          .residual = residual,
          .look = &look};
}

}  // namespace

void CellMatcher::match(const std::vector<CellLook>& looks, auto is_wanted,
                        std::vector<CellMatch>& matches) {
  const std::vector<Cell>& cells = grid_.cells();
  const auto counts = [&](std::size_t cell) {
    return looks[cell].is_known && seen_[cell] && is_wanted(cell);
  };
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    Sums& sums = sums_[cells[cell].place];
    sums.setZero();
    if (!counts(cell)) continue;
    const CellLook& look = looks[cell];
    const CellPatch luma = *seen_[cell] * cells[cell].inside;
    sums << cells[cell].inside.sum(), look.luma.sum(), luma.sum(), look.luma.square().sum(),
        luma.square().sum(), (look.luma * luma).sum(), 0, 0;
  }
  matches.resize(cells.size());
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (sums_[cells[cell].place][kCount] == 0) {
      matches[cell] = {};
      continue;
    }
    const Sums around = grid_.pooled(sums_, cell);
    matches[cell] = match_of(looks[cell], around * (1 / around[kCount]));
  }
}

CellMatcher::CellMatcher(CellGrid grid, const SmoothPyramid& first_picture, const Nodes& origins)
    : grid_(std::move(grid)),
      first_(grid_.cells().size()),
      trust_(first_.size()),
      sums_(grid_.places(), Sums::Zero()),
      doubts_(grid_.places()),
      votes_(grid_.places(), Eigen::Array2f::Zero()) {
  grid_.take_looks(
      first_picture, origins, [](std::size_t) { return true; }, first_);
  latest_ = first_;
  compare(first_picture, origins);
  for (const CellMatch& match : matches_)
    pattern_ += distinctness(match) / static_cast<float>(matches_.size());
}

void CellMatcher::compare(const SmoothPyramid& picture, const Nodes& nodes) {
  grid_.sample(picture, nodes, seen_);
  match(
      first_, [](std::size_t) { return true; }, matches_);
  for (std::size_t cell = 0; cell < matches_.size(); ++cell) {
    doubts_[grid_.cells()[cell].place] = matches_[cell].mismatch > kLatestLead ? 1 : 0;
  }
  match(
      latest_, [this](std::size_t cell) { return grid_.pooled(doubts_, cell) > 0; },
      other_matches_);
  for (std::size_t cell = 0; cell < matches_.size(); ++cell) {
    if (other_matches_[cell].mismatch + kLatestLead < matches_[cell].mismatch)
      matches_[cell] = other_matches_[cell];
  }
  find_trust();
}

// Something in front matches here and there by chance, but not in a whole neighbourhood.
void CellMatcher::find_trust() {
  const float tolerance = kLeastTolerance + 3 * usual_mismatch(matches_);
  for (std::size_t cell = 0; cell < matches_.size(); ++cell) {
    votes_[grid_.cells()[cell].place] = {
        trust_in(matches_[cell]) * ease(2 * tolerance, tolerance / 2, matches_[cell].mismatch),
        matches_[cell].look != nullptr ? 1 : 1e-3F};
  }
  for (std::size_t cell = 0; cell < matches_.size(); ++cell) {
    const Eigen::Array2f around = grid_.pooled(votes_, cell);
    const float agreement = around[0] / around[1];
    trust_[cell] = votes_[grid_.cells()[cell].place][0] * agreement * agreement;
  }
}

CellCost CellMatcher::cost(int cell) const {
  const CellMatch& match = matches_[cell];
  if (match.look == nullptr || !seen_[cell])
    return {Eigen::Matrix2f::Zero(), Eigen::Vector2f::Zero()};
  const CellLook& look = *match.look;
  // Dividing by the residual lets a cell that is far off say "about a pixel", and no more surely.
  const float weight =
      trust_[cell] * match.pattern * match.gain / (match.residual + kLeastResidual);
  const CellPatch missing = match.gain * look.luma + match.offset - *seen_[cell];
  return {weight * match.gain * look.structure,
          weight * Eigen::Vector2f((look.across * missing).sum(), (look.down * missing).sum())};
}

float CellMatcher::support_of(const std::vector<CellMatch>& matches) const {
  float support = 0;
  for (const CellMatch& match : matches)
    support += distinctness(match) * std::min(1.0F, match.support / (match.pattern + 1e-6F)) *
               ease(kNoSupport, kFullSupport, match.mismatch);
  return std::min(1.0F, support / std::max(pattern_ * static_cast<float>(matches.size()), 1e-3F));
}

float CellMatcher::support(const std::vector<CellLook>& looks) {
  match(
      looks, [](std::size_t) { return true; }, other_matches_);
  return support_of(other_matches_);
}

void CellMatcher::remember(const SmoothPyramid& picture, const Nodes& nodes,
                           const std::vector<std::uint8_t>& hidden) {
  grid_.take_looks(
      picture, nodes,
      [&](std::size_t cell) {
        if (!latest_[cell].is_known) return true;
        const bool is_shown =
            hidden[grid_.cells()[cell].centre.triangle] == 0 && trust_[cell] > kTrustToRemember;
        return is_shown &&
               (matches_[cell].mismatch > kLatestLead / 3 || grid_.pooled(doubts_, cell) > 0);
      },
      latest_);
}

const std::vector<CellLook>& CellMatcher::remember_all(const SmoothPyramid& picture,
                                                       const Nodes& nodes) {
  grid_.take_looks(
      picture, nodes, [](std::size_t) { return true; }, latest_);
  return latest_;
}

}  // namespace snhc
