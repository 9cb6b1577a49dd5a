#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "codec/bytes.h"

namespace snhc {

struct TfliteTensor {
  std::vector<std::size_t> shape;
  /// A constant fills one of these, by its type; other tensors fill neither.
  std::vector<float> reals;
  std::vector<int> integers;

  [[nodiscard]] std::size_t size() const;
};

/// TensorFlow Lite's numbers for the operators that we treat. A file may hold others.
enum class TfliteOp : int {  // NOLINT(performance-enum-size): the width in the file
  add = 0,
  convolution = 3,
  depthwise_convolution = 4,
  dequantize = 6,
  max_pool = 17,
  relu = 19,
  custom = 32,
  pad = 34,
  prelu = 54,
};

struct TfliteOperator {
  /// Of convolutions and pools; only a pool has a size here.
  struct Window {
    bool padded = false;
    int stride_x = 1;
    int stride_y = 1;
    int width = 1;
    int height = 1;
  };

  TfliteOp code = TfliteOp::add;
  /// Indices into TfliteModel::tensors, all in range.
  std::vector<int> inputs;
  std::vector<int> outputs;
  Window window;
  /// Of a custom operator. A single number is a list of one.
  std::map<std::string, std::vector<float>, std::less<>> options;
};

/// The first subgraph of a .tflite file, with operators in the order of execution. Half-precision
/// constants are widened, and the operators that would widen them are left out.
struct TfliteModel {
  std::vector<TfliteTensor> tensors;
  std::vector<TfliteOperator> operators;
};

/// Throws DataError on damage. `bytes` must be aligned to four.
TfliteModel read_tflite(ByteSpan bytes);

}  // namespace snhc
