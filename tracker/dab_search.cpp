#include "tracker/dab_search.h"

#include <cmath>

#include "mesh2d/dab_basis.h"

namespace snhc {
namespace {

/// What the code spends, roughly.
constexpr float kSplitBits = 3.5F;
constexpr float kDabBits = 5.5F;
constexpr float kZeroBits = 0.45F;
constexpr float kLevelBits = 4;
constexpr float kChromaBits = 2.5F;
constexpr float kNewStepBits = 2;

/// The error of one step is worth about this many bits.
constexpr float kBitsOfStep = 9;
/// No dab pays in a square whose whole error, or whose strongest cosine, is worth fewer bits.
constexpr float kLeastSquareBits = 14;
constexpr float kLeastCosineBits = 4;

/// Chooses the levels and where they end. `spectrum` is in steps, and so is the profit.
float quantise(const DabSpectrum& spectrum, float per_step, float bit_price, DabLevels& levels) {
  float profit = 0;
  float best_profit = 0;
  int best_count = 0;
  levels = {};
  for (int place = 0; place < kDabLevels; ++place) {
    const float wanted = spectrum[kDabScan[place]] * per_step;
    const float size = std::abs(wanted);
    profit -= kZeroBits * bit_price;
    if (size < 0.5F) continue;
    const int level = static_cast<int>(std::clamp(size + 0.35F, 1.0F, 1.0F * kLargestDabLevel));
    const auto width = [](int value) {
      return static_cast<float>(std::bit_width(static_cast<unsigned>(value)));
    };
    const float gain = static_cast<float>(level) * (2 * size - static_cast<float>(level)) -
                       (kLevelBits + 2.2F * width(level - 1)) * bit_price;
    if (gain <= 0) continue;
    levels[kDabScan[place]] = static_cast<std::int16_t>(wanted < 0 ? -level : level);
    profit += gain;
    // The last level needs no flag, but a count.
    const float total = profit - 0.7F * width(place) * bit_price;
    if (total > best_profit) {
      best_profit = total;
      best_count = place + 1;
    }
  }
  for (int place = best_count; place < kDabLevels; ++place) levels[kDabScan[place]] = 0;
  return best_profit;
}

class DabSearch {
 public:
  DabSearch(const Picture& picture, const CanvasGoal& goal, float bit_price,
            const DabAnalysis& analysis)
      : picture_(picture),
        price_(bit_price),
        errors_(luma_errors(goal, picture.y)),
        analysis_(analysis) {}

  /// Appends the square's dabs, and returns their profit.
  float search(const Square& square) {
    if (square.x >= picture_.width() || square.y >= picture_.height()) return 0;
    // A large square may be right in luma and wrong in colour.
    if (square.side < 64 && errors_[square] < kLeastSquareBits * price_) return 0;
    Dab dab{square};
    const float whole = square.side <= kLargestDab ? fit(dab) : 0;
    const std::size_t first = dabs_.size();
    float parts = -kSplitBits * price_;
    for (int index = 0; index < 4 && square.side > kSmallestSquare; ++index)
      parts += search(square.quarter(index));
    if (parts > whole) return parts;
    dabs_.resize(first);
    if (whole > 0) dabs_.push_back(dab);
    return whole;
  }

  std::vector<Dab> take_dabs() { return std::move(dabs_); }

 private:
  /// The best levels if the planes' cosines meet this weight. Returns their profit.
  float choose_levels(const std::array<DabSpectrum, 3>& pulls, float weight, Dab& dab) const {
    const float ideal = std::sqrt(kBitsOfStep * price_ / weight);
    const int finest =
        static_cast<int>(std::clamp(std::floor(2 * std::log2(ideal * 16 / dab_step(0))),
                                    1.0F * kFinestDabStep, kCoarsestDabStep - 1.0F));
    float best = 0;
    for (const int step : {finest, finest + 1}) {
      // Chroma counts for as much more as its step is finer.
      const float worth = weight * static_cast<float>(dab_step(step) * dab_step(step)) / 256;
      Dab trial{dab.square, step};
      const bool keeps_step = !dabs_.empty() && dabs_.back().step == step;
      float profit = -(kDabBits + (keeps_step ? 0 : kNewStepBits)) * price_;
      for (int plane = 0; plane < 3; ++plane) {
        if (!may_pay(pulls[plane], weight)) continue;
        const float size =
            static_cast<float>(dab_step(plane == 0 ? step : step - kFinerChroma)) / 16;
        const float gain = worth * quantise(pulls[plane], 1 / (weight * size), price_ / worth,
                                            trial.planes[plane]) -
                           (plane == 0 ? 0 : kChromaBits * price_);
        if (gain <= 0) trial.planes[plane] = {};
        profit += std::max(gain, 0.0F);
      }
      if (profit <= best) continue;
      best = profit;
      dab = trial;
    }
    return best;
  }

  [[nodiscard]] bool may_pay(const DabSpectrum& pulls, float weight) const {
    const float least = kLeastCosineBits * price_ * weight;
    int large = 0;
    for (const float pull : pulls) large += pull * pull > least ? 1 : 0;
    return large > 0;
  }

  /// Returns the profit, or 0 if there is none.
  float fit(Dab& dab) const {
    const Square square = dab.square;
    const float usual = 0.9F * analysis_.usual_weight(square);
    if (!(usual > 0)) return 0;
    std::array<DabSpectrum, 3> pulls{};
    for (int plane = 0; plane < (square.side >= kSmallestColouredDab ? 3 : 1); ++plane)
      pulls[plane] = analysis_.pulls(square, plane);
    if (std::none_of(pulls.begin(), pulls.end(),
                     [&](const DabSpectrum& each) { return may_pay(each, usual); }) ||
        choose_levels(pulls, usual, dab) <= 0) {
      return 0;
    }
    // Where weights are uneven the usual one misleads, and a dab could do more harm than good.
    float met = 0;
    for (int plane = 0; plane < 3; ++plane) {
      if (dab.planes[plane] != DabLevels{})
        met = std::max(met, analysis_.weight_met(square, plane, dab.planes[plane]));
    }
    // A little more is assumed, because neighbours' margins add up.
    return choose_levels(pulls, std::max(1.15F * met, 0.5F * usual), dab);
  }

  const Picture& picture_;
  float price_;
  SquareValues errors_;
  const DabAnalysis& analysis_;
  std::vector<Dab> dabs_;
};

}  // namespace

Plan<Dab> search_dabs(const Picture& picture, const CanvasGoal& goal, float bit_price,
                      DabAnalysis& analysis) {
  analysis.start(picture, goal);
  DabSearch search(picture, goal, bit_price, analysis);
  const float profit = search.search(root_square(picture.width(), picture.height()));
  return {search.take_dabs(), profit};
}

}  // namespace snhc
