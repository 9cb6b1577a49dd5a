#include "mesh2d/canvas.h"

#include <gtest/gtest.h>

#include <random>

#include "codec/error.h"
#include "codec/face_envelope.h"
#include "mesh2d/dab_basis.h"
#include "mesh2d/sheet_warp.h"
#include "mesh2d/stroke_model.h"
#include "mesh2d/texture.h"
#include "tests/mesh2d/made_scene.h"

namespace snhc {
namespace {

int draw(std::mt19937& random, int low, int high) {
  return low + static_cast<int>(random() % (high - low + 1));
}

Picture noise(int width, int height, std::mt19937& random) {
  Picture picture(width, height);
  for (Plane<std::uint8_t>* plane : {&picture.y, &picture.cb, &picture.cr})
    std::generate_n(plane->row(0), plane->width() * plane->height(),
                    [&] { return draw(random, 64, 191); });
  return picture;
}

void pick_squares(const Square& square, const Box& bounds, int largest, std::mt19937& random,
                  std::vector<Square>& squares) {
  if (!bounds.contains(square.x, square.y) || draw(random, 0, 4) == 0) return;
  if (square.side == kSmallestSquare || (square.side <= largest && draw(random, 0, 2) == 0))
    return squares.push_back(square);
  for (int index = 0; index < 4; ++index)
    pick_squares(square.quarter(index), bounds, largest, random, squares);
}

Strokes random_strokes(const Box& bounds, std::mt19937& random, bool is_wild) {
  const auto squares = [&](int largest) {
    std::vector<Square> picked;
    pick_squares(root_square(bounds.width, bounds.height), bounds, largest, random, picked);
    return picked;
  };
  const auto flow = [&] { return is_wild ? draw(random, -4096, 4096) : draw(random, -9, 9); };
  Strokes strokes;
  for (const Square& square : squares(kMaxPictureSide)) {
    Move& move = strokes.moves.emplace_back(Move{square, Origin(draw(random, 0, 3)), {}});
    if (move.origin == Origin::smooth) continue;
    move.flow = {flow(), flow()};
    if (square.side >= kSmallestTurningSquare) move.flow = {flow(), flow(), flow(), flow()};
    move.is_soft = draw(random, 0, 1) == 1;
  }
  for (const Square& square : squares(kLargestDab)) {
    Dab& dab = strokes.dabs.emplace_back(Dab{square, draw(random, 1, is_wild ? 25 : 9)});
    for (int count = draw(random, 1, 20); count > 0; --count) {
      const int plane = square.side >= kSmallestColouredDab ? draw(random, 0, 2) : 0;
      const int size = draw(random, 1, is_wild ? kLargestDabLevel : 3);
      dab.planes[plane][draw(random, 0, kDabLevels - 1)] =
          static_cast<std::int16_t>(draw(random, 0, 1) == 0 ? size : -size);
    }
  }
  return strokes;
}

TEST(StrokeModel, GivesBackAnyStrokesOnAnyCanvas) {
  std::mt19937 random(1);
  for (const Box& bounds : {Box{0, 0, 1, 1}, {0, 0, 9, 70}, {0, 0, 301, 77}, {0, 0, 128, 128}}) {
    StrokeModel writer(bounds.width, bounds.height);
    StrokeModel reader = writer;
    Canvas canvas(noise(bounds.width, bounds.height, random));
    for (int update = 0; update < 20; ++update) {
      const Strokes strokes = random_strokes(bounds, random, update % 2 == 1);
      RangeEncoder encoder;
      writer.encode(strokes, encoder);
      const Bytes code = encoder.finish();
      RangeDecoder decoder(code);
      ASSERT_EQ(reader.decode(decoder), strokes);
      EXPECT_EQ(decoder.length(), code.size());
      canvas.apply(strokes);
    }
  }
}

TEST(StrokeModel, AFewBytesCannotSpellAWholeCanvas) {
  std::mt19937 random(2);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    Bytes code(draw(random, 1, 12));
    std::generate(code.begin(), code.end(), [&] { return draw(random, 0, 255); });
    RangeDecoder decoder(code);
    try {
      const Strokes strokes = StrokeModel(1024, 1024).decode(decoder);
      EXPECT_LT(strokes.moves.size() + strokes.dabs.size(), 200U);
    } catch (const DataError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 30);
}

/// Stored tracks depend on every one of these samples and bytes.
TEST(Canvas, StrokesAndTheirCodeAreFrozen) {
  std::mt19937 random(3);
  Canvas canvas(noise(150, 91, random));
  StrokeModel model(150, 91);
  RangeEncoder encoder;
  for (int update = 0; update < 12; ++update) {
    const Strokes strokes = random_strokes(canvas.bounds(), random, false);
    model.encode(strokes, encoder);
    canvas.apply(strokes);
  }
  const auto sum_of = [](const Plane<std::uint8_t>& plane) {
    return checksum({plane.row(0), static_cast<std::size_t>(plane.width()) * plane.height()});
  };
  EXPECT_EQ(checksum(encoder.finish()), 3500140784U);
  EXPECT_EQ(sum_of(canvas.picture().y), 2541673236U);
  EXPECT_EQ(sum_of(canvas.picture().cr), 3672587937U);
}

TEST(Canvas, NeighboursThatMoveAlikeLeaveNoSeam) {
  const Picture print = test::made_picture(64, 64, test::print_at);
  Canvas canvas(print);
  Strokes strokes;
  for (int index = 0; index < 4; ++index)
    strokes.moves.push_back({root_square(64, 64).quarter(index), Origin::canvas, {12, -8}});
  canvas.apply(strokes);
  for (int y = 2; y < 64; ++y) {
    for (int x = 0; x < 61; ++x)
      ASSERT_NEAR(canvas.picture().y.at(x, y), print.y.at(x + 3, y - 2), 2);
  }
}

TEST(Canvas, MovingAgainAndAgainBreedsNoNoise) {
  std::mt19937 random(4);
  const Picture start = noise(64, 64, random);
  for (const int quarter : {1, 2}) {
    Canvas canvas(start);
    for (int update = 0; update < 300; ++update) {
      const int flow = update % 2 == 0 ? quarter : -quarter;
      canvas.apply({{{root_square(64, 64), Origin::canvas, {flow, flow}}}, {}});
    }
    for (int y = 8; y < 56; ++y) {
      for (int x = 8; x < 56; ++x) ASSERT_NEAR(canvas.picture().y.at(x, y), 128, 64);
    }
  }
}

TEST(Canvas, TheMemoryKeepsWhatARecallReplaced) {
  Canvas canvas(Picture(32, 32));
  const Square whole = root_square(32, 32);
  Dab dab{whole, 11};
  dab.planes[0][0] = 5;
  canvas.apply({{}, {dab}});
  // Five steps of 128 over 32x32 samples.
  EXPECT_EQ(dab_step(11), 128 * 16);
  EXPECT_EQ(canvas.picture().y.at(3, 30), 128 + 20);
  canvas.apply({{{whole, Origin::original, {}}}, {}});
  EXPECT_EQ(canvas.picture().y.at(3, 30), 128);
  canvas.apply({{{whole, Origin::memory, {}}}, {}});
  EXPECT_EQ(canvas.picture().y.at(3, 30), 128 + 20);
  canvas.restart();
  canvas.apply({{{whole, Origin::memory, {}}}, {}});
  EXPECT_EQ(canvas.picture(), Picture(32, 32));
}

TEST(Canvas, ATextureRedrawnWhereItChangedEqualsANewOne) {
  std::mt19937 random(5);
  Canvas canvas(noise(133, 90, random));
  const auto texture_of = [&] {
    Plane<Texel> texels(2 * 133, 2 * 90);
    enlarge_texels(canvas.picture().view(), canvas.bounds(), texels.span());
    return Texture(std::move(texels), 2);
  };
  Texture kept = texture_of();
  for (int update = 0; update < 30; ++update) {
    Strokes strokes = random_strokes(canvas.bounds(), random, false);
    strokes.moves.resize(std::min<std::size_t>(strokes.moves.size(), 1));
    strokes.dabs.resize(std::min<std::size_t>(strokes.dabs.size(), 2));
    canvas.apply(strokes);
    for (const Box& box : canvas.take_changes()) kept.redraw(canvas.picture().view(), box);
    const Texture fresh = texture_of();
    for (int level = 0; level <= fresh.last_level(); ++level)
      ASSERT_TRUE(kept.level(level) == fresh.level(level)) << update << ", level " << level;
  }
  EXPECT_TRUE(canvas.take_changes().empty());
}

TEST(Sheet, EachPlaceFollowsItsShareOfTheShift) {
  const Picture ramp = test::made_picture(80, 48, [](int x, int y) { return 2 * x + y; });
  Plane<float> shares(6, 5);
  for (int y = 0; y < 5; ++y) std::fill(shares.row(y) + 2, shares.row(y) + 6, 1.0F);
  Plane<std::uint8_t> drawn(64, 48);
  warp_sheet(ramp.y.view(), {shares, 16, 8, {4.5F, -2}}, 0, 48, drawn.span());
  EXPECT_EQ(drawn.at(5, 10), 2 * (5 + 8) + 10);
  EXPECT_EQ(drawn.at(50, 10), 2 * (50 + 8) - 9 + 12);
  EXPECT_NEAR(drawn.at(24, 10), 2 * (24 + 8) - 4.5 + 11, 0.5);
  EXPECT_EQ(drawn.at(50, 47), 2 * (50 + 8) - 9 + 47) << "the border repeats";
}

}  // namespace
}  // namespace snhc
