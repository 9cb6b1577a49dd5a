#include "codec/pca_basis.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "codec/error.h"

namespace snhc {
namespace {

double energy(const FapFrame& frame) {
  double sum = 0;
  for (const FapSpec& spec : kFaps)
    sum += std::pow(frame.values[spec.number] / static_cast<double>(spec.step), 2);
  return sum;
}

TEST(Pca, TheUniversalBasisIsOrthonormalUnderAnyMask) {
  std::mt19937 random(6);
  for (int trial = 0; trial < 50; ++trial) {
    FapFrame frame;
    for (const FapSpec& spec : kFaps) {
      if (spec.group > 1 && random() % 5 != 0)
        frame.set(spec.number, (static_cast<int>(random() % 2001) - 1000) * spec.step);
    }
    const FapFrame components = universal_pca().to_components(frame);
    EXPECT_NE(components, frame);
    EXPECT_NEAR(energy(components) / energy(frame), 1, 1e-3);
    const FapFrame back = universal_pca().from_components(components);
    ASSERT_EQ(back.sent, frame.sent);
    for (const FapSpec& spec : kFaps)
      ASSERT_NEAR(back.values[spec.number], frame.values[spec.number], spec.step);
  }
}

TEST(Pca, LearningPutsOneMotionInOneComponentOfEachGroup) {
  std::vector<FapFrame> frames(300);
  for (std::size_t index = 0; index < frames.size(); ++index) {
    const double motion = 400 * std::sin(0.4 * static_cast<double>(index));
    for (const auto& [number, share] :
         {std::pair{3, 1.0}, {5, -1.2}, {10, -0.9}, {11, -0.9}, {52, -1.1}, {57, -0.8}}) {
      frames[index].set(number, static_cast<int>(share * motion));
    }
  }
  const PcaBasis basis = read_pca(write_pca(learn_pca(frames, 2)));
  const FapFrame components = basis.to_components(frames[4]);
  std::vector<int> groups;
  for (const FapSpec& spec : kFaps) {
    if (std::abs(components.values[spec.number]) > 8 * spec.step) groups.push_back(spec.group);
  }
  EXPECT_EQ(groups, (std::vector{2, 8}));
}

TEST(Pca, ARotationHasAKnownResult) {
  FapFrame frame;
  frame.set(6, 1000);
  frame.set(7, 0);
  // A half tangent of 1/2 is the 3-4-5 triangle.
  const FapFrame components = read_pca(Bytes{6, 7, 64}).to_components(frame);
  EXPECT_EQ(components.values[6], 600);
  EXPECT_EQ(components.values[7], -800);
}

TEST(Pca, FaultsAreRefused) {
  for (const Bytes& bytes :
       {Bytes{6, 7}, Bytes{6, 19, 1}, Bytes{1, 2, 1}, Bytes{7, 7, 1}, Bytes{67, 69, 1}}) {
    EXPECT_THROW(read_pca(bytes), DataError);
  }
  FapFrame frame;
  frame.set(6, 2'000'000'000);
  frame.set(7, 2'000'000'000);
  EXPECT_THROW(std::ignore = read_pca(Bytes{6, 7, 53}).to_components(frame), DataError);
}

}  // namespace
}  // namespace snhc
