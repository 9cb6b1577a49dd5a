#include "codec/range_coder.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace snhc {
namespace {

TEST(RangeCoder, CodesAreShortAndDelimitThemselves) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    std::vector<std::pair<bool, Chance>> bits(random() % 100);
    RangeEncoder encoder;
    double information = 0;
    for (auto& [bit, chance] : bits) {
      chance = std::array<Chance, 3>{1, 0xFFFF, static_cast<Chance>(random() | 1)}[random() % 3];
      bit = random() % 65536 < chance || random() % 50 == 0;
      information += 16 - std::log2(bit ? chance : 65536 - chance);
      encoder.code(bit, chance);
    }
    Bytes code = encoder.finish();
    const std::size_t size = code.size();
    ASSERT_NE(code.at(0), 0);
    ASSERT_LE(size, std::ceil((information + 1.1) / 8));

    code.resize(size + 4, trial % 2 == 0 ? 0 : 0xFF);
    RangeDecoder decoder(code);
    for (const auto& [bit, chance] : bits) ASSERT_EQ(decoder.code(false, chance), bit) << trial;
    ASSERT_EQ(decoder.length(), size);
  }
}

}  // namespace
}  // namespace snhc
