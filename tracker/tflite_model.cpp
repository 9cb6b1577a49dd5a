#include "tracker/tflite_model.h"

#include <flatbuffers/flatbuffers.h>
#include <flatbuffers/flexbuffers.h>

#include <Eigen/Core>
#include <algorithm>
#include <cstring>
#include <numeric>

#include "codec/error.h"

namespace snhc {
namespace {

// Field numbers of TensorFlow Lite's schema 3.
constexpr int kModelCodes = 1, kModelSubgraphs = 2, kModelBuffers = 4;
constexpr int kCodeShort = 0, kCodeLong = 3;
constexpr int kBufferBytes = 0;
constexpr int kSubgraphTensors = 0, kSubgraphOperators = 3;
constexpr int kTensorShape = 0, kTensorType = 1, kTensorBuffer = 2;
constexpr int kOperatorCode = 0, kOperatorInputs = 1, kOperatorOutputs = 2;
constexpr int kOperatorOptions = 4, kOperatorCustomOptions = 5;
constexpr int kPadding = 0, kStrideX = 1, kStrideY = 2, kPoolWidth = 3, kPoolHeight = 4;

enum class TensorType : std::uint8_t { float32, float16, int32 };

constexpr std::size_t kMaxTensorSize = std::size_t{1} << 26U;

void require(bool holds) {
  if (!holds) throw DataError("the neural net is damaged or cut short");
}

/// A FlatBuffer whose every read is verified.
class CheckedBuffer {
 public:
  using Table = const flatbuffers::Table*;

  explicit CheckedBuffer(ByteSpan bytes)
      : bytes_(bytes), verifier_(bytes.data(), bytes.size()), unread_(2 * bytes.size()) {}

  Table root() { return table_at(bytes_.data()); }

  /// 0 if the field is absent.
  template <typename Number>
  Number number(Table table, int field) {
    require(table->VerifyField<Number>(verifier_, slot(field), sizeof(Number)));
    return table->GetField<Number>(slot(field), 0);
  }

  Table child(Table table, int field) { return table_at(table->GetAddressOf(slot(field))); }

  /// Empty if the field is absent.
  template <typename Element>
  std::span<const Element> list(Table table, int field) {
    require(table->VerifyOffset(verifier_, slot(field)));
    const auto* vector = table->GetPointer<const flatbuffers::Vector<Element>*>(slot(field));
    if (vector == nullptr) return {};
    require(verifier_.VerifyVector(vector));
    const std::span<const Element> elements{vector->data(), vector->size()};
    // Offsets may all point at one long list, which would multiply the memory taken.
    require(elements.size_bytes() <= unread_);
    unread_ -= elements.size_bytes();
    return elements;
  }

  std::vector<Table> children(Table table, int field) {
    std::vector<Table> tables;
    for (const auto& offset : list<flatbuffers::uoffset_t>(table, field)) {
      tables.push_back(table_at(reinterpret_cast<const std::uint8_t*>(&offset)));
    }
    return tables;
  }

 private:
  static flatbuffers::voffset_t slot(int field) { return 4 + 2 * field; }

  Table table_at(const std::uint8_t* offset) {
    require(offset != nullptr);
    const flatbuffers::uoffset_t distance = verifier_.VerifyOffset(offset - bytes_.data());
    require(distance != 0);
    const auto* table = reinterpret_cast<Table>(offset + distance);
    require(table->VerifyTableStart(verifier_));
    verifier_.EndTable();
    return table;
  }

  ByteSpan bytes_;
  flatbuffers::Verifier verifier_;
  std::size_t unread_;
};
using Table = CheckedBuffer::Table;

template <typename Value, typename Stored = Value>
std::vector<Value> unpack(ByteSpan bytes, std::size_t count) {
  require(bytes.size() == count * sizeof(Stored));
  std::vector<Value> values(count);
  for (std::size_t i = 0; i < count; ++i) {
    Stored stored{};
    std::memcpy(static_cast<void*>(&stored), &bytes[i * sizeof(Stored)], sizeof(Stored));
    values[i] = static_cast<Value>(stored);
  }
  return values;
}

TfliteTensor read_tensor(CheckedBuffer& file, Table table, const std::vector<Table>& buffers) {
  TfliteTensor tensor;
  std::size_t size = 1;
  for (const int side : file.list<int>(table, kTensorShape)) {
    require(side > 0 && size * side <= kMaxTensorSize);
    size *= side;
    tensor.shape.push_back(side);
  }
  const auto buffer = file.number<std::uint32_t>(table, kTensorBuffer);
  require(buffer < buffers.size());
  const ByteSpan bytes = file.list<std::uint8_t>(buffers[buffer], kBufferBytes);
  if (bytes.empty()) return tensor;

  const TensorType type{file.number<std::uint8_t>(table, kTensorType)};
  require(type <= TensorType::int32);
  if (type == TensorType::float32) tensor.reals = unpack<float>(bytes, size);
  if (type == TensorType::float16) tensor.reals = unpack<float, Eigen::half>(bytes, size);
  if (type == TensorType::int32) tensor.integers = unpack<int>(bytes, size);
  return tensor;
}

std::vector<float> read_numbers(const flexbuffers::Reference& value) {
  if (value.IsNumeric()) return {value.AsFloat()};
  std::vector<float> numbers;
  const auto append = [&](const auto& list) {
    for (std::size_t i = 0; i < list.size(); ++i) {
      require(list[i].IsNumeric());
      numbers.push_back(list[i].AsFloat());
    }
  };
  if (value.IsTypedVector()) append(value.AsTypedVector());
  if (value.IsUntypedVector()) append(value.AsVector());
  return numbers;
}

void read_custom_options(ByteSpan stored, TfliteOperator& op) {
  if (stored.empty()) return;
  // The copy is aligned, and its last zero ends a key whose own was lost.
  Bytes bytes(stored.size() + 1);
  std::ranges::copy(stored, bytes.begin());
  require(flexbuffers::VerifyBuffer(bytes.data(), stored.size()));
  const flexbuffers::Map map = flexbuffers::GetRoot(bytes.data(), stored.size()).AsMap();
  require(map.Keys().size() == map.size());
  for (std::size_t i = 0; i < map.size(); ++i) {
    op.options[map.Keys()[i].AsKey()] = read_numbers(map.Values()[i]);
  }
}

TfliteOperator::Window read_window(CheckedBuffer& file, Table options, bool is_pool) {
  return {.padded = file.number<std::uint8_t>(options, kPadding) == 0,
          .stride_x = file.number<int>(options, kStrideX),
          .stride_y = file.number<int>(options, kStrideY),
          .width = is_pool ? file.number<int>(options, kPoolWidth) : 1,
          .height = is_pool ? file.number<int>(options, kPoolHeight) : 1};
}

TfliteOperator read_operator(CheckedBuffer& file, Table table, const std::vector<Table>& codes,
                             std::size_t tensor_count) {
  const auto read_indices = [&](int field) {
    const auto indices = file.list<int>(table, field);
    require(!indices.empty());
    for (const int index : indices) require(static_cast<std::size_t>(index) < tensor_count);
    return std::vector<int>{indices.begin(), indices.end()};
  };
  const auto code = file.number<std::uint32_t>(table, kOperatorCode);
  require(code < codes.size());
  TfliteOperator op;
  op.code = TfliteOp{std::max<int>(file.number<std::uint8_t>(codes[code], kCodeShort),
                                   file.number<int>(codes[code], kCodeLong))};
  op.inputs = read_indices(kOperatorInputs);
  op.outputs = read_indices(kOperatorOutputs);
  const bool is_pool = op.code == TfliteOp::max_pool;
  if (is_pool || op.code == TfliteOp::convolution || op.code == TfliteOp::depthwise_convolution) {
    op.window = read_window(file, file.child(table, kOperatorOptions), is_pool);
  }
  read_custom_options(file.list<std::uint8_t>(table, kOperatorCustomOptions), op);
  return op;
}

}  // namespace

std::size_t TfliteTensor::size() const {
  return std::reduce(shape.begin(), shape.end(), std::size_t{1}, std::multiplies{});
}

TfliteModel read_tflite(ByteSpan bytes) {
  require(bytes.size() < FLATBUFFERS_MAX_BUFFER_SIZE);
  CheckedBuffer file{bytes};
  const Table root = file.root();
  const std::vector<Table> codes = file.children(root, kModelCodes);
  const std::vector<Table> buffers = file.children(root, kModelBuffers);
  const std::vector<Table> subgraphs = file.children(root, kModelSubgraphs);
  require(!subgraphs.empty());

  TfliteModel model;
  for (const Table table : file.children(subgraphs[0], kSubgraphTensors)) {
    model.tensors.push_back(read_tensor(file, table, buffers));
  }
  for (const Table table : file.children(subgraphs[0], kSubgraphOperators)) {
    TfliteOperator op = read_operator(file, table, codes, model.tensors.size());
    if (op.code == TfliteOp::dequantize) {
      std::vector<float> reals = std::exchange(model.tensors[op.inputs[0]].reals, {});
      require(reals.size() == model.tensors[op.outputs[0]].size());
      model.tensors[op.outputs[0]].reals = std::move(reals);
    } else {
      model.operators.push_back(std::move(op));
    }
  }
  return model;
}

}  // namespace snhc
