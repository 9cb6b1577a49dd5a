#include "codec/fit_learning.h"

#include <Eigen/Cholesky>
#include <optional>

#include "codec/fit_rules.h"

namespace snhc {
namespace {

constexpr std::size_t kMostTerms = 3;
/// Mean squared errors in steps: that of rounding, and the most that a derived FAP may have.
constexpr double kRoundingError = 1.0 / 12;
constexpr double kAllowedError = 2.2 * kRoundingError;
/// A FAP that changes in fewer frames costs less than its rule.
constexpr int kFewestChanges = 16;

/// What a rule is made of: the constant 1 (power 0), or a FAP or its square.
struct Feature {
  int fap;
  int power;
};

class RuleFinder {
 public:
  RuleFinder(std::span<const FapFrame> frames, int quant) : frames_(frames), quant_(quant) {
    FapSet always = FapSet().set();
    for (const FapFrame& frame : frames) always &= frame.sent;
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      if (always[number] && changes_of(number) >= kFewestChanges) {
        features_.insert(features_.end(), {{number, 1}, {number, 2}});
      }
    }
    const auto count = std::ssize(features_);
    moments_ = Eigen::MatrixXd::Zero(count, count);
    Eigen::VectorXd values(count);
    for (const FapFrame& frame : frames) {
      for (int index = 0; index < count; ++index) values[index] = value_of(index, frame);
      moments_.noalias() += values * values.transpose();
    }
    moments_ /= static_cast<double>(frames.size());
  }

  /// From the highest FAP down, so that right and outer follow from left and inner.
  [[nodiscard]] std::vector<FitRule> rules() const {
    std::vector<FitRule> found;
    FapSet derived;
    FapSet parents;
    for (int target = static_cast<int>(features_.size()) - 1; target > 0; --target) {
      const auto [number, power] = features_[target];
      if (power != 1 || parents[number]) continue;
      const std::optional<FitRule> rule = rule_for(target, FapSet(derived).set(number));
      if (!rule) continue;
      derived.set(number);
      for (const FitTerm& term : rule->terms) {
        for (const int parent : term.factors) parents.set(parent);
      }
      found.push_back(*rule);
    }
    return found;
  }

 private:
  struct Fit {
    std::vector<int> features;
    Eigen::VectorXd weights;
    double error = 0;
  };

  [[nodiscard]] double step_of(int number) const { return fap_spec(number).step * quant_; }

  [[nodiscard]] int changes_of(int number) const {
    int changes = 0;
    for (std::size_t index = 1; index < frames_.size(); ++index) {
      changes += frames_[index].values[number] != frames_[index - 1].values[number] ? 1 : 0;
    }
    return changes;
  }

  /// In steps.
  [[nodiscard]] double value_of(int feature, const FapFrame& frame) const {
    const auto [number, power] = features_[feature];
    const double steps = frame.values[number] / step_of(number);
    return power == 0 ? 1 : power == 1 ? steps : steps * steps;
  }

  /// Least squares. The error includes what the parents' own rounding adds.
  [[nodiscard]] Fit fit(int target, std::vector<int> features) const {
    const Eigen::Map<const Eigen::ArrayXi> rows(features.data(), std::ssize(features));
    const Eigen::VectorXd shared = moments_(rows, target);
    const Eigen::VectorXd weights = Eigen::MatrixXd(moments_(rows, rows)).ldlt().solve(shared);
    double error = moments_(target, target) - weights.dot(shared);
    for (int term = 0; term < weights.size(); ++term) {
      const int feature = features[term];
      const int power = features_[feature].power;
      const double slope_squared = power == 2 ? 4 * moments_(feature, 0) : power;
      error += weights[term] * weights[term] * slope_squared * kRoundingError;
    }
    return {std::move(features), weights, error};
  }

  [[nodiscard]] bool stays_within_a_step(int target, const Fit& fit) const {
    return std::ranges::all_of(frames_, [&](const FapFrame& frame) {
      double miss = value_of(target, frame);
      for (int term = 0; term < fit.weights.size(); ++term)
        miss -= fit.weights[term] * value_of(fit.features[term], frame);
      return std::abs(miss) <= 1;
    });
  }

  /// Adds the most useful feature until the fit is good enough.
  [[nodiscard]] std::optional<FitRule> rule_for(int target, const FapSet& barred) const {
    Fit best{{}, {}, moments_(target, target) + 1};
    while (best.features.size() < kMostTerms) {
      const std::vector<int> chosen = best.features;
      for (int feature = chosen.empty() ? 1 : 0; feature < std::ssize(features_); ++feature) {
        if (feature > 0 && barred[features_[feature].fap]) continue;
        std::vector<int> tried = chosen;
        tried.push_back(feature);
        if (Fit other = fit(target, std::move(tried)); other.error < best.error - 1e-3)
          best = std::move(other);
      }
      if (best.features.size() == chosen.size()) break;
      if (best.error <= kAllowedError && stays_within_a_step(target, best))
        return rule_of(target, best);
    }
    return {};
  }

  [[nodiscard]] FitRule rule_of(int target, const Fit& fit) const {
    FitRule rule{features_[target].fap, {}};
    for (int term = 0; term < fit.weights.size(); ++term) {
      const auto [number, power] = features_[fit.features[term]];
      const double coefficient =
          fit.weights[term] * step_of(rule.fap) / std::pow(step_of(number), power);
      rule.terms.push_back({.coefficient = static_cast<float>(coefficient),
                            .factors = std::vector(power, static_cast<std::uint8_t>(number))});
    }
    return rule;
  }

  std::span<const FapFrame> frames_;
  int quant_;
  std::vector<Feature> features_{{kFirstLowLevelFap, 0}};
  Eigen::MatrixXd moments_;  ///< the mean product of each two features
};

}  // namespace

FitTable learn_fit(std::span<const FapFrame> frames, int quant) {
  return frames.empty() ? FitTable() : table_of(RuleFinder(frames, quant).rules());
}

}  // namespace snhc
