// Jacobi's eigenvalue method, with the rotation that saves the most bits taken first.

#include <algorithm>
#include <cmath>

#include "codec/pca_basis.h"

namespace snhc {
namespace {

/// Mean products of the FAPs' motion, in steps at quant 1, by FAP number. Only those within a group
/// are kept.
using Covariance = std::vector<std::array<double, kFapCount + 1>>;

constexpr double kBitsOfRotation = 24;

Covariance motion_covariance(std::span<const FapFrame> frames) {
  Covariance covariance(kFapCount + 1);
  std::array<double, kFapCount + 1> motion{};
  for (std::size_t index = 1; index < frames.size(); ++index) {
    const FapFrame& now = frames[index];
    const FapFrame& before = frames[index - 1];
    for (int row = kFirstLowLevelFap; row <= kFapCount; ++row) {
      const double change = static_cast<double>(now.values[row]) - before.values[row];
      motion[row] = now.sent[row] && before.sent[row] ? change / fap_spec(row).step : 0;
      for (int column = row; fap_spec(column).group == fap_spec(row).group; --column) {
        covariance[row][column] +=
            motion[row] * motion[column] / static_cast<double>(frames.size());
        covariance[column][row] = covariance[row][column];
      }
    }
  }
  return covariance;
}

struct JacobiTurn {
  PcaRotation rotation;
  double cosine;
  double sine;
  double saving;  ///< bits a frame
};

/// A component whose variance is under `noise` costs next to nothing.
JacobiTurn best_turn(const Covariance& covariance, int first, int second, double noise) {
  const double a = covariance[first][first];
  const double b = covariance[second][second];
  const double shared = covariance[first][second];
  const double angle = shared == 0 ? 0 : std::atan(2 * shared / (a - b)) / 2;
  const double half_tangent = std::round(128 * std::tan(angle / 2));
  const double cosine = std::cos(2 * std::atan(half_tangent / 128));
  const double sine = std::sin(2 * std::atan(half_tangent / 128));
  const double turned =
      std::clamp(cosine * cosine * a + 2 * cosine * sine * shared + sine * sine * b, 0.0,
                 std::max(0.0, a + b));
  return {{static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(second),
           static_cast<std::int8_t>(half_tangent)},
          cosine,
          sine,
          std::log2((a + noise) * (b + noise) / ((turned + noise) * (a + b - turned + noise))) / 2};
}

void turn_covariance(const JacobiTurn& turn, Covariance& covariance) {
  const auto rotate = [&turn](double& first, double& second) {
    const double turned = turn.cosine * first + turn.sine * second;
    second = turn.cosine * second - turn.sine * first;
    first = turned;
  };
  for (auto& row : covariance) rotate(row[turn.rotation.first], row[turn.rotation.second]);
  for (int column = 0; column <= kFapCount; ++column) {
    rotate(covariance[turn.rotation.first][column], covariance[turn.rotation.second][column]);
  }
}

PcaBasis diagonalise(Covariance covariance, double noise, double least_saving) {
  std::vector<PcaRotation> rotations;
  while (rotations.size() < kMaxPcaRotations) {
    JacobiTurn best{{}, 1, 0, least_saving};
    for (int second = kFirstLowLevelFap; second <= kFapCount; ++second) {
      for (int first = second - 1; fap_spec(first).group == fap_spec(second).group; --first) {
        if (const JacobiTurn turn = best_turn(covariance, first, second, noise);
            turn.saving > best.saving)
          best = turn;
      }
    }
    if (best.rotation.half_tangent == 0) break;
    turn_covariance(best, covariance);
    rotations.push_back(best.rotation);
  }
  return PcaBasis(std::move(rotations));
}

}  // namespace

PcaBasis learn_pca(std::span<const FapFrame> frames, int quant) {
  if (frames.empty()) return {};
  return diagonalise(motion_covariance(frames), quant * quant / 6.0,
                     kBitsOfRotation / static_cast<double>(frames.size()));
}

PcaBasis learn_common_pca(std::span<const std::vector<FapFrame>> tracks) {
  Covariance common(kFapCount + 1);
  for (const std::vector<FapFrame>& track : tracks) {
    const Covariance own = motion_covariance(track);
    std::array<double, kFapGroupCount + 1> energy{};
    for (const FapSpec& spec : kFaps) energy[spec.group] += own[spec.number][spec.number];
    for (const FapSpec& spec : kFaps) {
      for (int column = 0; column <= kFapCount; ++column) {
        common[spec.number][column] += own[spec.number][column] / (energy[spec.group] + 1) /
                                       static_cast<double>(tracks.size());
      }
    }
  }
  constexpr double kNoiseShare = 0.002;
  constexpr double kLeastSaving = 0.05;
  return diagonalise(common, kNoiseShare, kLeastSaving);
}

}  // namespace snhc
