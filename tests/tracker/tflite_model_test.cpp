#include "tracker/tflite_model.h"

#include <gtest/gtest.h>

#include "codec/error.h"
#include "face/model_file.h"
#include "tests/support/sample_clip.h"
#include "tests/tracker/small_net.h"
#include "tracker/net_runner.h"

namespace snhc {
namespace {

using test::small_net;

TEST(TfliteModel, ReadsConstantsAndOptions) {
  const TfliteModel model = read_tflite(small_net());
  ASSERT_EQ(model.operators.size(), 2U);
  EXPECT_EQ(model.tensors.at(1).reals, (std::vector{1.0F, -2.5F}));
  EXPECT_EQ(model.operators[1].code, TfliteOp::custom);
  EXPECT_EQ(model.operators[1].options.at("scale"), std::vector{1.5F});
  EXPECT_EQ(model.operators[1].options.at("points"), (std::vector{7.0F, 300.0F}));
}

TEST(TfliteModel, RefusesEveryTruncation) {
  const Bytes net = small_net();
  for (std::size_t n = 0; n < net.size(); ++n) {
    EXPECT_THROW(read_tflite(Bytes(net.data(), net.data() + n)), DataError) << n;
  }
}

TEST(TfliteModel, RefusesAChangedBitOrStaysConsistent) {
  const Bytes net = small_net();
  int refused = 0;
  for (std::size_t bit = 0; bit < 8 * net.size(); ++bit) {
    Bytes changed = net;
    changed[bit / 8] ^= 1U << (bit % 8);
    try {
      const TfliteModel model = read_tflite(changed);
      for (const TfliteOperator& op : model.operators) {
        for (const std::size_t index : op.inputs) EXPECT_LT(index, model.tensors.size()) << bit;
      }
    } catch (const DataError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 0);
}

TEST(TfliteModel, ReadsTheRealDetectorButNotHalfOfIt) {
  SNHC_SKIP_WITHOUT_MODEL();
  const Bytes net = read_model_asset(ModelAsset::detector_net);
  const TfliteModel model = read_tflite(net);
  EXPECT_EQ(model.operators.size(), 90U);
  EXPECT_EQ(model.tensors.at(0).shape, (std::vector<std::size_t>{1, 128, 128, 3}));
  EXPECT_THROW(read_tflite(ByteSpan{net}.first(net.size() / 2)), DataError);
}

TEST(NetRunner, RunsOnlyWhatTheOutputsNeed) {
  const TfliteModel model = read_tflite(small_net());
  NetRunner runner{model, {2}, {3}, nullptr};
  std::ranges::fill(runner.tensor(2), 10.0F);
  runner.run();
  EXPECT_EQ(runner.tensor(3)[0], 11);
  EXPECT_EQ(runner.tensor(3)[1], 7.5F);
  EXPECT_THROW((NetRunner{model, {2}, {4}, nullptr}), Error);
}

}  // namespace
}  // namespace snhc
