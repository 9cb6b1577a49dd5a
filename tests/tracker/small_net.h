#pragma once

#include <flatbuffers/flatbuffers.h>
#include <flatbuffers/flexbuffers.h>

#include <map>
#include <vector>

#include "codec/bytes.h"

namespace snhc::test {

/// Widens the halves 1 and -2.5 into tensor 1, adds tensor 2 to give 3, and ends in a custom op.
inline Bytes small_net() {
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

}  // namespace snhc::test
