#include "codec/still_image.h"

#include <aom/aom_encoder.h>
#include <aom/aomcx.h>
#include <dav1d/dav1d.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <memory>
#include <string>

#include "codec/error.h"

namespace snhc {
namespace {

constexpr int kCoarsestLevel = 63;
constexpr int kFinestLevel = 1;  // 0 is lossless, which costs far more
constexpr double kEnoughPsnr = 44;
/// How the logarithm of the size moves, as measured on faces and rooms.
constexpr double kLogSizePerLevel = 0.06;
constexpr double kLogSizePerDecibel = 0.18;
/// libaom's fastest speed: 15 times faster than the careful one, and close to it in size.
constexpr int kProbeSpeed = 9;

using Checksum = std::array<std::uint8_t, 4>;

Checksum checksum_bytes(ByteSpan bytes) {
  const uLong crc = crc32_z(0, bytes.data(), bytes.size());
  Checksum result{};
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = (crc >> (8 * i)) & 0xFFU;
  return result;
}

void check_sides(int width, int height, int longest_side = kMaxPictureSide) {
  if (std::min(width, height) < 1 || std::max(width, height) > longest_side) {
    throw DataError("a still picture of " + std::to_string(width) + "x" + std::to_string(height) +
                    " has a side outside 1.." + std::to_string(longest_side));
  }
}

void check(aom_codec_err_t status) {
  if (status == AOM_CODEC_MEM_ERROR) throw std::bad_alloc{};
  if (status != AOM_CODEC_OK) {
    throw Error(std::string{"libaom cannot code a picture: "} + aom_codec_err_to_string(status));
  }
}

struct Trial {
  Bytes bytes;
  double psnr = 0;
};

aom_image_t borrow(const PictureView& picture) {
  const auto samples = [](PlaneSpan<const std::uint8_t> plane) {
    return const_cast<std::uint8_t*>(plane.data);  // libaom only reads them
  };
  aom_image_t image{};
  if (aom_img_wrap(&image, AOM_IMG_FMT_I420, picture.width(), picture.height(), 1,
                   samples(picture.y)) == nullptr) {
    check(AOM_CODEC_INVALID_PARAM);
  }
  for (int index = 0; const auto& plane : {picture.y, picture.cb, picture.cr}) {
    image.planes[index] = samples(plane);
    image.stride[index++] = static_cast<int>(plane.stride);
  }
  return image;
}

/// Adds the packets that the encoder has ready, and says whether there were any.
bool take_packets(aom_codec_ctx_t& codec, Bytes& obus, double& psnr) {
  bool has_taken = false;
  aom_codec_iter_t position = nullptr;
  while (const aom_codec_cx_pkt_t* packet = aom_codec_get_cx_data(&codec, &position)) {
    has_taken = true;
    if (packet->kind == AOM_CODEC_PSNR_PKT)
      psnr = *std::min_element(packet->data.psnr.psnr + 1, packet->data.psnr.psnr + 4);
    if (packet->kind == AOM_CODEC_CX_FRAME_PKT) {
      const auto* first = static_cast<const std::uint8_t*>(packet->data.frame.buf);
      obus.insert(obus.end(), first, first + packet->data.frame.sz);
    }
  }
  return has_taken;
}

Trial encode_at(const PictureView& picture, int level, int speed) {
  aom_codec_enc_cfg_t config{};
  check(aom_codec_enc_config_default(aom_codec_av1_cx(), &config, AOM_USAGE_ALL_INTRA));
  config.g_w = picture.width();
  config.g_h = picture.height();
  config.g_limit = 1;  // selects the short headers of a still picture
  config.g_threads = 1;
  config.rc_end_usage = AOM_Q;
  aom_codec_ctx_t codec{};
  check(aom_codec_enc_init(&codec, aom_codec_av1_cx(), &config, AOM_CODEC_USE_PSNR));
  const std::unique_ptr<aom_codec_ctx_t, decltype(&aom_codec_destroy)> owner{&codec,
                                                                             aom_codec_destroy};
  check(aom_codec_control(&codec, AOME_SET_CPUUSED, speed));
  check(aom_codec_control(&codec, AOME_SET_CQ_LEVEL, level));
  check(aom_codec_control(&codec, AV1E_SET_ENABLE_CDEF, 1));
  // A plain wall passes for screen content, whose tools are slow and of no use here.
  check(aom_codec_control(&codec, AV1E_SET_ENABLE_PALETTE, 0));
  check(aom_codec_control(&codec, AV1E_SET_ENABLE_INTRABC, 0));
  const aom_image_t image = borrow(picture);
  check(aom_codec_encode(&codec, &image, 0, 1, 0));

  Trial trial;
  Bytes obus;
  take_packets(codec, obus, trial.psnr);
  // Only a flush is sure to bring out all of the picture.
  for (bool has_more = true; has_more; has_more = take_packets(codec, obus, trial.psnr))
    check(aom_codec_encode(&codec, nullptr, 0, 1, 0));
  if (obus.empty()) check(AOM_CODEC_ERROR);

  ByteWriter writer;
  writer.raw(checksum_bytes(obus));
  writer.raw(obus);
  trial.bytes = writer.take();
  return trial;
}

/// Finds the quantiser level for a budget in few encodes, and keeps the best of them.
class LevelSearch {
 public:
  LevelSearch(const PictureView& picture, std::size_t max_bytes)
      : picture_(picture), max_bytes_(std::max<std::size_t>(max_bytes, 1)) {}

  /// Steps from `level` until a trial fits and is within `tolerance` (in the logarithm of the
  /// size) of the budget or of kEnoughPsnr. Returns the level that it judges right.
  int run(int level, int speed, double tolerance) {
    int finest = kFinestLevel;
    int coarsest = kCoarsestLevel;
    while (true) {
      Trial trial = encode_at(picture_, level, speed);
      const double over = excess(trial);
      const bool close = fits(trial) && std::abs(over) <= tolerance;
      if (best_.bytes.empty() || is_better(trial)) best_ = std::move(trial);
      if (over > 0) {
        finest = level + 1;
      } else {
        coarsest = level - 1;
      }
      level += static_cast<int>(std::ceil(over / kLogSizePerLevel));
      if (close || finest > coarsest) return std::clamp(level, kFinestLevel, kCoarsestLevel);
      level = std::clamp(level, finest, coarsest);
    }
  }

  Bytes take_best() { return std::move(best_.bytes); }

 private:
  [[nodiscard]] bool fits(const Trial& trial) const { return trial.bytes.size() <= max_bytes_; }

  /// The logarithm of the size over the size that is wanted.
  [[nodiscard]] double excess(const Trial& trial) const {
    const double share = static_cast<double>(trial.bytes.size()) / static_cast<double>(max_bytes_);
    return std::max(std::log(share), (trial.psnr - kEnoughPsnr) * kLogSizePerDecibel);
  }

  [[nodiscard]] bool is_better(const Trial& trial) const {
    const bool both_enough = std::min(trial.psnr, best_.psnr) >= kEnoughPsnr;
    if (fits(trial) && fits(best_) && !both_enough) return trial.psnr > best_.psnr;
    return trial.bytes.size() < best_.bytes.size();
  }

  PictureView picture_;
  std::size_t max_bytes_;
  Trial best_;
};

/// Larger pictures get less care, because a live stream waits for them.
int careful_speed(const PictureView& picture) {
  constexpr int kSmallArea = 160'000;
  return picture.width() * picture.height() <= kSmallArea ? 6 : 7;
}

[[noreturn]] void fail_damaged() { throw DataError("a still picture is damaged or cut short"); }

void check_dav1d(int status) {
  if (status == DAV1D_ERR(ENOMEM)) throw std::bad_alloc{};
  if (status < 0) fail_damaged();
}

/// Owns what dav1d allocates for one picture.
struct Decoding {
  Dav1dContext* context = nullptr;
  Dav1dData data{};
  Dav1dPicture picture{};

  Decoding() = default;
  Decoding(const Decoding&) = delete;
  Decoding& operator=(const Decoding&) = delete;
  ~Decoding() {
    dav1d_picture_unref(&picture);
    dav1d_data_unref(&data);
    dav1d_close(&context);
  }
};

Picture decode_obus(ByteSpan obus, int width, int height) {
  Dav1dSettings settings{};
  dav1d_default_settings(&settings);
  settings.n_threads = 1;
  settings.max_frame_delay = 1;
  settings.frame_size_limit = width * height;  // a frame may claim more than its sequence header
  settings.logger.callback = nullptr;
  Decoding decoding;
  std::uint8_t* input = dav1d_data_create(&decoding.data, obus.size());
  if (input == nullptr || dav1d_open(&decoding.context, &settings) < 0) throw std::bad_alloc{};
  std::ranges::copy(obus, input);

  const Dav1dPicture& out = decoding.picture;
  // With one thread and no delay, a call that asks for more data means that the picture is cut.
  check_dav1d(dav1d_send_data(decoding.context, &decoding.data));
  check_dav1d(dav1d_get_picture(decoding.context, &decoding.picture));
  if (out.p.w != width || out.p.h != height || out.p.bpc != 8 ||
      out.p.layout != DAV1D_PIXEL_LAYOUT_I420) {
    fail_damaged();
  }
  const auto chroma = [&](const void* samples) {
    return PlaneSpan<const std::uint8_t>{static_cast<const std::uint8_t*>(samples),
                                         chroma_side(width), chroma_side(height), out.stride[1]};
  };
  return Picture{{{static_cast<const std::uint8_t*>(out.data[0]), width, height, out.stride[0]},
                  chroma(out.data[1]),
                  chroma(out.data[2])}};
}

}  // namespace

Bytes encode_still(const PictureView& picture, std::size_t max_bytes, Effort effort) {
  constexpr int kFirstLevel = 32;
  constexpr double kProbeTolerance = 0.2;
  constexpr double kTolerance = 0.12;  // 0.7 dB
  check_sides(picture.width(), picture.height());
  // libaom steps through both chroma planes by the stride of the first.
  const Picture packed = picture.cb.stride == picture.cr.stride ? Picture{} : Picture{picture};
  LevelSearch search{packed.width() > 0 ? packed.view() : picture, max_bytes};
  const int level = search.run(kFirstLevel, kProbeSpeed, kProbeTolerance);
  if (effort == Effort::careful) search.run(level, careful_speed(picture), kTolerance);
  return search.take_best();
}

Picture decode_still(ByteSpan bytes, int longest_side) {
  if (bytes.size() <= sizeof(Checksum)) fail_damaged();
  const ByteSpan obus = bytes.subspan(sizeof(Checksum));
  Dav1dSequenceHeader header{};
  if (!std::ranges::equal(checksum_bytes(obus), bytes.first(sizeof(Checksum))) ||
      dav1d_parse_sequence_header(&header, obus.data(), obus.size()) < 0) {
    fail_damaged();
  }
  check_sides(header.max_width, header.max_height, longest_side);
  if (header.hbd != 0 || header.layout != DAV1D_PIXEL_LAYOUT_I420) fail_damaged();
  return decode_obus(obus, header.max_width, header.max_height);
}

}  // namespace snhc
