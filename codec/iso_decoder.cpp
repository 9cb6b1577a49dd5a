#include "codec/iso_decoder.h"

#include <utility>

#include "codec/iso_fields.h"
#include "codec/iso_sample.h"

namespace snhc {

std::vector<DecodedFrame> IsoDecoder::decode(ByteSpan packet, std::uint64_t packet_id) {
  // It stays false if anything throws.
  const bool was_in_step = std::exchange(in_step_, false);
  const IsoSample sample = read_iso_sample(packet);
  const bool key = sample.frame_rate.has_value();
  if (!key && !last_) return {};
  if (key) {
    track_ = TrackInfo{.frame_rate = *sample.frame_rate};
    face_.reset();
  }
  const bool decodable = key || was_in_step;

  std::vector<DecodedFrame> frames(1);
  DecodedFrame& decoded = frames.front();
  decoded.frame.faps =
      decodable && !sample.plane.empty() ? read_plane(sample.plane) : last_.value_or(FapFrame{});
  decoded.track = *track_;
  decoded.packet_id = packet_id;
  decoded.key = key;
  decoded.repeated = !decodable;

  last_ = decoded.frame.faps;
  last_->released.reset();
  last_->viseme.define = last_->expression.define = false;
  in_step_ = decodable;
  return frames;
}

void IsoDecoder::reset() {
  in_step_ = false;
  last_.reset();
}

FapFrame IsoDecoder::read_plane(ByteSpan plane) {
  BitReader bits(plane);
  const PlaneHeader header = read_plane_header(bits);
  FapFrame faps = last_.value_or(FapFrame{});
  if (header.has_face) {
    if (header.intra) faps = start_face(read_face_setup(bits));
    if (!face_) fail_iso("is damaged: it predicts a face that no intra plane has started");
    face_->accept(face_->read(bits, header.intra), header.intra);
    dequantise(faps);
  }
  // The body comes last, so in a sample there is no need to find its end.
  const bool ends_well = header.has_body || (bits.padding() && bits.position() == plane.size() * 8);
  if (bits.overran() || !ends_well) fail_iso("is damaged: a plane does not fill its sample");
  if (header.has_body) {
    warnings_.add("body", [] { return "the stream also animates a body, which is left out"; });
  }
  return faps;
}

FapFrame IsoDecoder::start_face(const IsoSetup& setup) {
  face_ = IsoValues::of_face(setup);
  quant_ = setup.quant;
  FapFrame faps;
  for (const FapSpec& spec : kFaps) {
    const bool sent = setup.sent[spec.number - 1];
    faps.sent[spec.number] = sent;
    faps.released[spec.number] = !sent && setup.types[spec.group - 1] == MaskType::rest_released;
  }
  return faps;
}

void IsoDecoder::dequantise(FapFrame& faps) {
  IsoFieldValues fields{};
  for (const IsoValues::Channel& channel : face_->channels()) {
    const IsoField& field = kIsoFields[channel.field];
    const bool low_level = field.kind == IsoField::Kind::low_level;
    std::int64_t value = channel.level * field.step(quant_);
    if (low_level ? !std::in_range<std::int32_t>(value) : value < 0 || channel.level > field.most) {
      fail_iso("is damaged: FAP " + std::to_string(field.fap) + " leaves its range");
    }
    if (!low_level && value > field.most) {
      value = field.most;
      warnings_.add("weight", [] { return "a blend or an intensity above 63 is taken as 63"; });
    }
    fields[channel.field] = static_cast<std::int32_t>(value);
  }
  set_fields(faps, fields);
}

}  // namespace snhc
