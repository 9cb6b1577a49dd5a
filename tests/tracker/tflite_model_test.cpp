#include "tracker/tflite_model.h"

#include <flatbuffers/flatbuffers.h>
#include <flatbuffers/flexbuffers.h>
#include <gtest/gtest.h>

#include "codec/error.h"
#include "face/model_file.h"
#include "tests/support/sample_clip.h"
#include "tracker/net_runner.h"

namespace snhc {
namespace {

/// Widens the halves 1 and -2.5 into tensor 1, adds tensor 2 to give 3, and ends in a custom op.
Bytes small_net() {
  using Offset = flatbuffers::Offset<void>;
  flatbuffers::FlatBufferBuilder out;
  const auto table = [&](const std::map<int, Offset>& offsets, const std::map<int, int>& numbers) {
    const auto start = out.StartTable();
    for (const auto& [field, offset] : offsets) out.AddOffset(4 + 2 * field, offset);
    for (const auto& [field, number] : numbers) out.AddElement(4 + 2 * field, number, 0);
    return Offset{out.EndTable(start)};
  };
  const auto ints = [&](const std::vector<int>& list) { return out.CreateVector(list).Union(); };
  const auto bytes = [&](const Bytes& list) { return out.CreateVector(list).Union(); };
  const auto tables = [&](const std::vector<Offset>& list) {
    return out.CreateVector(list).Union();
  };
  flexbuffers::Builder options;
  options.Map([&] {
    options.Float("scale", 1.5F);
    options.TypedVector("points", [&] {
      options.Int(7);
      options.Int(300);
    });
  });
  options.Finish();

  const Offset buffers = tables({table({}, {}), table({{0, bytes({0, 0x3C, 0, 0xC1})}}, {})});
  const Offset codes = tables({table({}, {{0, 6}}), table({}, {}), table({}, {{3, 32}})});
  const Offset plain = table({{0, ints({1, 2})}}, {});
  const Offset tensors =
      tables({table({{0, ints({1, 2})}}, {{1, 1}, {2, 1}}), plain, plain, plain, plain});
  const Offset operators =
      tables({table({{1, ints({0})}, {2, ints({1})}}, {}),
              table({{1, ints({2, 1})}, {2, ints({3})}}, {{0, 1}}),
              table({{1, ints({3})}, {2, ints({4})}, {5, bytes(options.GetBuffer())}}, {{0, 2}})});
  const Offset subgraphs = tables({table({{0, tensors}, {3, operators}}, {})});
  out.Finish(table({{1, codes}, {2, subgraphs}, {4, buffers}}, {}));
  return {out.GetBufferPointer(), out.GetBufferPointer() + out.GetSize()};
}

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
