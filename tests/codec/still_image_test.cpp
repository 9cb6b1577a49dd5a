#include "codec/still_image.h"

#include <gtest/gtest.h>
#include <zlib.h>

#include <cmath>
#include <random>

#include "codec/error.h"

namespace snhc {
namespace {

Picture waves(int width, int height) {
  Picture picture{width, height};
  std::mt19937 random{1};
  for (double pitch = 0.003; auto* plane : {&picture.y, &picture.cb, &picture.cr}) {
    for (int y = 0; y < plane->height(); ++y) {
      for (int x = 0; x < plane->width(); ++x) {
        const double wave = 128 + 70 * std::sin(pitch * (x * x + 2 * y * y));
        plane->at(x, y) = static_cast<std::uint8_t>(wave) + random() % 8;
      }
    }
    pitch /= 2;
  }
  return picture;
}

double psnr(const Plane<std::uint8_t>& a, const Plane<std::uint8_t>& b) {
  double sum = 0;
  for (int y = 0; y < a.height(); ++y) {
    for (int x = 0; x < a.width(); ++x) sum += std::pow(a.at(x, y) - b.at(x, y), 2);
  }
  return 10 * std::log10(255.0 * 255 * a.width() * a.height() / sum);
}

/// Gets changed bytes past the checksum.
Bytes resealed(Bytes bytes) {
  const uLong crc = crc32_z(0, bytes.data() + 4, bytes.size() - 4);
  for (int i = 0; i < 4; ++i) bytes[i] = crc >> (8 * i);
  return bytes;
}

TEST(StillImage, FillsItsBudgetAndGainsFromALargerOne) {
  const Picture source = waves(128, 96);
  double previous = 0;
  for (const std::size_t budget : {700, 1400, 2800}) {
    const Bytes bytes = encode_still(source.view(), budget);
    EXPECT_LE(bytes.size(), budget);
    EXPECT_GE(bytes.size(), budget * 3 / 4);
    EXPECT_EQ(bytes, encode_still(source.view(), budget));
    const double quality = psnr(source.y, decode_still(bytes).y);
    EXPECT_GT(quality, previous);
    previous = quality;
  }
}

TEST(StillImage, StopsWhereMoreBytesWouldNotShow) {
  const Picture source = waves(128, 96);
  EXPECT_NEAR(psnr(source.y, decode_still(encode_still(source.view(), 1 << 20)).y), 44, 1.5);
}

TEST(StillImage, GivesTheCoarsestPictureWhenNothingFits) {
  const Picture source = waves(128, 96);
  const Bytes bytes = encode_still(source.view(), 0);
  EXPECT_LT(bytes.size(), encode_still(source.view(), 700).size());
  EXPECT_EQ(decode_still(bytes).width(), 128);
}

TEST(StillImage, KeepsOddSizesAndHonoursStrides) {
  const Picture whole = waves(80, 80);
  for (const auto& [width, height] : {std::pair{2, 2}, {3, 3}, {2, 65}, {67, 5}, {33, 47}}) {
    const PictureView view = whole.view().crop(4, 6, width, height);
    const Picture source{view};
    const Picture decoded = decode_still(encode_still(view, 10'000));
    ASSERT_EQ(decoded.width(), width);
    ASSERT_EQ(decoded.height(), height);
    EXPECT_GT(psnr(source.y, decoded.y), 40) << width << "x" << height;
    EXPECT_GT(psnr(source.cb, decoded.cb), 30) << width << "x" << height;
    EXPECT_GT(psnr(source.cr, decoded.cr), 30) << width << "x" << height;
  }
}

TEST(StillImage, TakesChromaPlanesOfDifferentStrides) {
  const Picture whole = waves(80, 80);
  PictureView view = whole.view().crop(0, 0, 32, 32);
  const Picture packed{view};
  view.cr = packed.cr.view();
  EXPECT_EQ(encode_still(view, 500), encode_still(packed.view(), 500));
}

TEST(StillImage, RefusesEveryTruncationAndChangedByte) {
  const Bytes bytes = encode_still(waves(48, 32).view(), 200);
  for (std::size_t n = 0; n < bytes.size(); ++n) {
    const Bytes cut{bytes.data(), bytes.data() + n};
    EXPECT_THROW(decode_still(cut), DataError) << n;
    if (n > 4) {
      EXPECT_THROW(decode_still(resealed(cut)), DataError) << n;
    }
    Bytes changed = bytes;
    changed[n] ^= 0x10U;
    EXPECT_THROW(decode_still(changed), DataError) << n;
  }
}

TEST(StillImage, RefusesAHugePictureByItsHeader) {
  // A temporal delimiter and the sequence header of a 65536x65536 still picture.
  const Bytes huge{0,    0,    0,    0,    0x12, 0x00, 0x0A, 0x09, 0x18,
                   0x3F, 0xFF, 0xFF, 0xFF, 0xFF, 0xC0, 0x00, 0x80};
  try {
    decode_still(resealed(huge));
    FAIL() << "decoded";
  } catch (const DataError& error) {
    EXPECT_NE(std::string{error.what()}.find("65536x65536"), std::string::npos) << error.what();
  }
}

}  // namespace
}  // namespace snhc
