#include "tracker/dab_search.h"

#include <cmath>

#include "mesh2d/dab_basis.h"
#include "mesh2d/lanes.h"

namespace snhc {
namespace {

/// What the code spends, roughly.
constexpr float kSplitBits = 3.5F;
constexpr float kDabBits = 3.5F;
constexpr float kZeroBits = 0.45F;
constexpr float kLevelBits = 3.3F;
constexpr float kChromaBits = 2.5F;
/// Beside luma, for one sample.
constexpr float kChromaWeight = 1.F;
/// Larger squares are analysed at this size, on a smaller copy of the error.
constexpr int kAnalysedSide = 16;

using Spectrum = std::array<float, kDabLevels>;

/// A plane's error times its weight, and the means of that over 2x2, 4x4, ... samples.
using Pulls = std::vector<Plane<float>>;

SNHC_VECTORISED Pulls pulls_of(const Plane<std::uint8_t>& has, const Plane<float>& wanted,
                               const Plane<float>& weights, int shrink) {
  Pulls pulls;
  pulls.emplace_back(wanted.width(), wanted.height());
  const std::ptrdiff_t width = has.width();
  for (int y = 0; y < has.height(); ++y) {
    const std::uint8_t* now = has.row(y);
    const float* goal = wanted.row(y);
    const float* weight = weights.row(y * shrink);
    float* __restrict pull = pulls[0].row(y);
    if (shrink == 1) {
      for (std::ptrdiff_t x = 0; x < width; ++x)
        pull[x] = weight[x] * (goal[x] - static_cast<float>(now[x]));
    } else {
      for (std::ptrdiff_t x = 0; x < width; ++x)
        pull[x] = (weight[2 * x] + weight[2 * x + 1]) / 2 * (goal[x] - static_cast<float>(now[x]));
    }
  }
  for (int side = kAnalysedSide; side * shrink < kLargestDab; side *= 2) {
    const Plane<float>& fine = pulls.back();
    Plane<float> coarse((fine.width() + 1) / 2, (fine.height() + 1) / 2);
    const std::ptrdiff_t pairs = fine.width() / 2;
    for (int y = 0; y < fine.height(); ++y) {
      const float* in = fine.row(y);
      float* __restrict out = coarse.row(y / 2);
      for (std::ptrdiff_t x = 0; x < pairs; ++x) out[x] += (in[2 * x] + in[2 * x + 1]) / 4;
      if (fine.width() % 2 == 1) out[pairs] += in[2 * pairs] / 4;
    }
    pulls.push_back(std::move(coarse));
  }
  return pulls;
}

/// dab_basis() with unit energy, as [sample][frequency].
const std::vector<std::array<float, kLanes>>& analysis_basis(int side, bool fades_in,
                                                             bool fades_out) {
  static const auto all = [] {
    std::array<std::vector<std::array<float, kLanes>>, 8> bases;
    for (int index = 0; index < 8; ++index) {
      const int size = index < 4 ? kSmallestSquare : kAnalysedSide;
      const int start = index % 2 * size;
      const DabBasis& basis = dab_basis(start, size, start + size + index / 2 % 2);
      bases[index].resize(basis[0].size());
      const float scale = std::sqrt(2 / static_cast<float>(size)) / kBasisOne;
      for (std::size_t sample = 0; sample < basis[0].size(); ++sample) {
        for (int frequency = 0; frequency < kLanes; ++frequency)
          bases[index][sample][frequency] = scale * static_cast<float>(basis[frequency][sample]);
      }
    }
    return bases;
  }();
  return all[(side == kSmallestSquare ? 0 : 4) + (fades_in ? 1 : 0) + (fades_out ? 2 : 0)];
}

/// The products of the pulls with a dab's cosines. `square` is in the plane's own samples.
SNHC_VECTORISED Spectrum analyse(const Pulls& pulls, const Square& square,
                                 const Plane<std::uint8_t>& plane) {
  const int shrink = std::max(1, square.side / kAnalysedSide);
  const Plane<float>& pull = pulls[std::countr_zero(static_cast<unsigned>(shrink))];
  const Square small = square.shrunk(shrink);
  const auto& across =
      analysis_basis(small.side, square.x > 0, square.x + square.side < plane.width());
  const auto& down =
      analysis_basis(small.side, square.y > 0, square.y + square.side < plane.height());
  const Box reach = small.box(dab_margin(small.side));
  const Box box = reach.overlap({0, 0, pull.width(), pull.height()});
  std::array<FloatLanes, kDabFrequencies> sums{};
  for (int y = box.top; y < box.bottom(); ++y) {
    FloatLanes row{};
    for (int x = box.left; x < box.right(); ++x)
      row += pull.at(x, y) * load_lanes<FloatLanes>(&across[x - reach.left]);
    for (int frequency = 0; frequency < kDabFrequencies; ++frequency)
      sums[frequency] += down[y - reach.top][frequency] * row;
  }
  for (FloatLanes& sum : sums) sum *= static_cast<float>(shrink);
  return load_lanes<Spectrum>(sums.data());
}

/// Chooses the levels and where they end. `spectrum` is in steps, and so is the profit.
float quantise(const Spectrum& spectrum, float per_step, float bit_price, DabLevels& levels) {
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
    const float total = profit - (0.F + 0.7F * width(place)) * bit_price;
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
  DabSearch(const Picture& picture, const CanvasGoal& goal, float bit_price)
      : picture_(picture),
        price_(bit_price),
        errors_(luma_errors(goal, picture.y)),
        weights_(picture.width(), picture.height()),
        squared_weights_(weights_),
        pulls_{pulls_of(picture.y, goal.plane(0), goal.weights(), 1),
               pulls_of(picture.cb, goal.plane(1), goal.weights(), 2),
               pulls_of(picture.cr, goal.plane(2), goal.weights(), 2)} {
    sum_weights(goal.weights());
  }

  /// Appends the square's dabs, and returns their profit.
  float search(const Square& square) {
    if (square.x >= picture_.width() || square.y >= picture_.height()) return 0;
    // A large square may be right in luma and wrong in colour.
    if (square.side < 64 && errors_[square] < 14.F * price_) return 0;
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
  void sum_weights(const Plane<float>& weights) {
    Plane<float>& sums = weights_.smallest();
    for (int y = 0; y < sums.height(); ++y) {
      for (int x = 0; x < sums.width(); ++x) {
        FloatLanes sum{};
        FloatLanes squares{};
        for (int row = 0; row < kSmallestSquare; row += 2) {
          const auto lanes = load_lanes<FloatLanes>(&weights.at(x * kLanes, y * kLanes + row));
          sum += lanes;
          squares += lanes * lanes;
        }
        for (int lane = 0; lane < kLanes; ++lane) {
          sums.at(x, y) += sum[lane];
          squared_weights_.smallest().at(x, y) += squares[lane];
        }
      }
    }
    weights_.sum_up();
    squared_weights_.sum_up();
  }

  /// The weight that the dab's cosines meet. Its margin counts, lest a heavy neighbour be spoiled.
  float weight_under(const Square& square) {
    const int side = std::max(kSmallestSquare, square.side / 4);
    const Box reach = square.box(side).overlap({0, 0, picture_.width(), picture_.height()});
    float sum = 0;
    float squares = 0;
    for (int y = reach.top; y < reach.bottom(); y += side) {
      for (int x = reach.left; x < reach.right(); x += side) {
        const float share = square.box().contains(x, y) ? 1 : 0.15F;
        sum += share * weights_[{x, y, side}];
        squares += share * squared_weights_[{x, y, side}];
      }
    }
    return sum > 0 ? 0.85F * squares / sum : 0;
  }

  /// Returns the profit, or 0 if there is none.
  float fit(Dab& dab) {
    const Square square = dab.square;
    const float weight = weight_under(square);
    if (!(weight > 0)) return 0;
    const int planes = square.side >= kSmallestColouredDab ? 3 : 1;
    std::array<Spectrum, 3> spectra;
    std::array<bool, 3> is_worthy{};
    for (int plane = 0; plane < planes; ++plane) {
      spectra[plane] = plane == 0 ? analyse(pulls_[0], square, picture_.y)
                                  : analyse(pulls_[plane], square.shrunk(2), picture_.cb);
      float peak = 0;
      for (const float value : spectra[plane]) peak = std::max(peak, std::abs(value));
      is_worthy[plane] = peak * peak > 6.F * price_ * weight;
    }
    if (is_worthy == std::array<bool, 3>{}) return 0;

    const float ideal = std::sqrt(9.F * price_ / weight);
    const int finest = static_cast<int>(std::clamp(
        std::floor(2 * std::log2(ideal * 16 / dab_step(0))), 0.0F, kCoarsestDabStep - 1.0F));
    float best = 0;
    for (const int step : {finest, finest + 1}) {
      const float size = static_cast<float>(dab_step(step)) / 16;
      const float worth = weight * size * size;
      Dab trial{square, step};
      float profit =
          -(kDabBits + (!dabs_.empty() && dabs_.back().step == step ? 0 : 1.5F)) * price_;
      for (int plane = 0; plane < planes; ++plane) {
        if (!is_worthy[plane]) continue;
        const float scale = worth * (plane == 0 ? 1 : kChromaWeight);
        const float gain = scale * quantise(spectra[plane], 1 / (weight * size), price_ / scale,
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

  const Picture& picture_;
  float price_;
  SquareValues errors_;
  SquareValues weights_;
  SquareValues squared_weights_;
  std::array<Pulls, 3> pulls_;
  std::vector<Dab> dabs_;
};

}  // namespace

Plan<Dab> search_dabs(const Picture& picture, const CanvasGoal& goal, float bit_price) {
  DabSearch search(picture, goal, bit_price);
  const float profit = search.search(root_square(picture.width(), picture.height()));
  return {search.take_dabs(), profit};
}

}  // namespace snhc
