#include <gst/app/gstappsrc.h>

#include <cmath>

#include "codec/text_lines.h"
#include "face/formats/writers.h"
#include "tools/cli/element_options.h"
#include "tools/cli/run_report.h"
#include "tools/cli/verb.h"
#include "tools/media/input_check.h"
#include "tools/media/scan.h"
#include "tools/media/sources.h"
#include "tools/media/writer.h"
#include "tools/meeting/room.h"

namespace snhc {
namespace {

constexpr const char* kOtherSeats = "OTHERS";

struct Meeting {
  std::vector<Media> people;  ///< by seat, from 1
  std::vector<Path> models;   ///< the same; empty for a track's own head
  std::vector<Path> files;    ///< all that are read
  int seat = 0;
  int rate = 0;
  Seating seating;
};

int whole_number(const std::string& what, const std::string& text, int least, int most) {
  const std::optional<double> value = parse_number(text);
  if (!value || *value < least || *value > most || *value != std::floor(*value)) {
    throw UsageError(what + " takes a whole number from " + std::to_string(least) + " to " +
                     std::to_string(most) + ", not " + quoted_text(text));
  }
  return static_cast<int>(*value);
}

Meeting read_meeting(const Arguments& arguments) {
  const auto given = [&arguments](const char* name, const char* usual = "") {
    return arguments.contains(name) ? arguments.at(name) : usual;
  };
  Meeting meeting;
  meeting.files = {arguments.at("INPUT")};
  for (const std::string& file : values_of(given(kOtherSeats))) meeting.files.emplace_back(file);
  const auto count = static_cast<int>(meeting.files.size());
  if (count > kMostSeats)
    throw UsageError("the table has " + counted(kMostSeats, "seat") + ", not " +
                     std::to_string(count));
  meeting.seat = whole_number("--seat", given("--seat", "0"), 0, count);
  meeting.rate = whole_number("--framerate", given("--framerate", "60"), 1, 240);
  const int height = whole_number("--height", given("--height", "720"), 90, 2160);
  if (height % 2 != 0) throw UsageError("--height must be even");
  meeting.seating = seat_people(count, meeting.seat, height);

  for (const Path& file : meeting.files) {
    if (!meeting.people.emplace_back(scan_media(file)).find(TrackKind::face))
      throw FileError(file, "has no face track");
  }
  meeting.models.resize(count);
  for (const std::string& choice : values_of(given("--model"))) {
    const std::size_t equals = choice.find('=');
    if (equals == std::string::npos)
      throw UsageError("--model takes SEAT=FILE, not " + quoted_text(choice));
    Path& model =
        meeting.models[whole_number("--model's seat", choice.substr(0, equals), 1, count) - 1];
    model = choice.substr(equals + 1);
    check_input(meeting.files.emplace_back(model));
  }
  return meeting;
}

/// The compositor copies its own format fastest, and keeps alpha only in a format that has it.
/// A width of 0 is left open.
std::string layer_caps(int width, int height, int rate) {
  return "video/x-raw,format=BGRA,pixel-aspect-ratio=1/1,height=" + std::to_string(height) +
         ",framerate=" + std::to_string(rate) + "/1" +
         (width != 0 ? ",width=" + std::to_string(width) : "");
}

/// Later layers lie on top. The picture ends with the one layer that does not stay.
ObjectPtr<GstPad> add_layer(GstElement* source, GstElement* mixer, const Box& box, bool stays) {
  link_chain({source, mixer});
  const ObjectPtr<GstPad> output(gst_element_get_static_pad(source, "src"));
  ObjectPtr<GstPad> pad(gst_pad_get_peer(output.get()));
  g_object_set(pad.get(), "xpos", box.left, "ypos", box.top, "repeat-after-eos",
               static_cast<gboolean>(stays), nullptr);
  return pad;
}

/// A source of one frame.
GstElement* add_still(Pipeline& pipeline, Plane<Rgba> picture) {
  const std::span pixels(picture.row(0), picture.row(picture.height()));
  for (Rgba& pixel : pixels) std::swap(pixel[0], pixel[2]);
  GstElement* source = pipeline.add(
      "appsrc", {{"format", "time"}, {"caps", layer_caps(picture.width(), picture.height(), 0)}});
  BufferPtr frame = buffer_of(std::as_bytes(pixels));
  GST_BUFFER_PTS(frame.get()) = 0;
  gst_app_src_push_buffer(GST_APP_SRC(source), frame.release());
  gst_app_src_end_of_stream(GST_APP_SRC(source));
  return source;
}

void add_person(Pipeline& pipeline, const Meeting& meeting, const Place& place, bool stays,
                GstElement* mixer) {
  const Media& media = meeting.people[place.seat - 1];
  Properties view{{"interpolate", "true"}};
  if (!place.is_own) {
    view.insert(view.end(), {{"framing", "bust"},
                             {"background", "0"},
                             {"yaw", decimal(place.yaw, 0)},
                             {"pitch", decimal(place.pitch, 0)}});
  }
  const Path& model = meeting.models[place.seat - 1];
  if (!model.empty()) view.emplace_back("model", model);
  GstElement* frames = add_decoded(pipeline, media, *media.find(TrackKind::face));
  GstElement* renderer = pipeline.add("faprender", view);
  for (GstElement* element : {frames, renderer}) Pipeline::blame(element, media.file);
  // The viewer's own picture keeps its source's shape, within its box.
  const Box& box = place.box;
  const std::string caps = layer_caps(place.is_own ? 0 : box.width, box.height, meeting.rate);
  const auto pad = add_layer(link_chain({frames, renderer, pipeline.add_filter(caps.c_str()),
                                         pipeline.add("queue", {{"max-size-buffers", "4"}})}),
                             mixer, box, stays);
  g_object_set(pad.get(), "width", box.width, "height", box.height, nullptr);
  gst_util_set_object_arg(G_OBJECT(pad.get()), "sizing-policy", "keep-aspect-ratio");
}

Throughput write_meeting(const Meeting& meeting, const OutputFile& output) {
  const Seating& seating = meeting.seating;
  const auto longest = std::ranges::max_element(
      meeting.people, {}, [](const Media& media) { return media.find(TrackKind::face)->seconds; });
  Pipeline pipeline(longest->file);
  Writer writer(pipeline, output);
  GstElement* mixer = pipeline.add("compositor", {{"background", "black"}, {"max-threads", "1"}});
  const auto add_people = [&](bool own) {
    for (const Place& place : seating.places) {
      const bool stays = place.seat - 1 != longest - meeting.people.begin();
      if (place.is_own == own) add_person(pipeline, meeting, place, stays, mixer);
    }
  };
  const auto back = add_layer(add_still(pipeline, room_picture(seating)), mixer, {}, true);
  gst_util_set_object_arg(G_OBJECT(back.get()), "operator", "source");
  add_people(false);
  Plane<Rgba> table = table_picture(seating);
  const Box front{.top = seating.height - table.height()};
  add_layer(add_still(pipeline, std::move(table)), mixer, front, true);
  add_people(true);

  const std::string caps = layer_caps(seating.width, seating.height, meeting.rate);
  GstElement* pictures = link_chain({mixer, pipeline.add_filter(caps.c_str()),
                                     pipeline.add("queue", {{"max-size-buffers", "2"}})});
  writer.add_video(pictures);
  std::vector<const Media*> heard;
  for (const Place& place : seating.places) {
    if (!place.is_own) heard.push_back(&meeting.people[place.seat - 1]);
  }
  writer.add_mixed_audio(heard);
  return run_with_progress(pipeline, pictures, *longest);
}

/// For a pipeline of the user's own: the two pictures, and where everything goes.
Report write_scenery(const Meeting& meeting, const Path& file) {
  const Seating& seating = meeting.seating;
  std::list<OutputFile> pictures;
  const OutputFile& back = pictures.emplace_back(file, meeting.files);
  const OutputFile& front =
      pictures.emplace_back(Path(file).replace_extension().concat("-table.png"), meeting.files);
  const Plane<Rgba> table = table_picture(seating);
  back.write(png_of(room_picture(seating)));
  front.write(png_of(table));
  OutputFile::commit_all(pictures);

  const int table_top = seating.height - table.height();
  Report report{file.string() + ": " + std::to_string(seating.width) + "x" +
                    std::to_string(seating.height) + "\n" + front.path().string() +
                    ": ypos=" + std::to_string(table_top),
                {{"file", file.string()},
                 {"table", {{"file", front.path().string()}, {"ypos", table_top}}},
                 {"places", Json::array()}}};
  for (const Place& place : seating.places) {
    Json numbers{{"xpos", place.box.left},        {"ypos", place.box.top},
                 {"width", place.box.width},      {"height", place.box.height},
                 {"yaw", std::lround(place.yaw)}, {"pitch", std::lround(place.pitch)}};
    report.text += "\nseat " + std::to_string(place.seat) + (place.is_own ? " (own):" : ":");
    for (const auto& item : numbers.items())
      report.text += " " + item.key() + "=" + item.value().dump();
    numbers["seat"] = place.seat;
    numbers["own"] = place.is_own;
    report.figures["places"].push_back(numbers);
  }
  return report;
}

Report meet(const Arguments& arguments) {
  const Path file = arguments.at("--output");
  const bool is_scenery = extension_of(file) == ".png";
  if (!is_scenery) check_extension(file, Content::video, ".png");
  const Meeting meeting = read_meeting(arguments);
  if (is_scenery) return write_scenery(meeting, file);
  OutputFile output(file, meeting.files);
  const Throughput run = write_meeting(meeting, output);
  output.commit();
  return report_run(output.path(), run);
}

}  // namespace

Verb meet_verb() {
  return {
      "meet",
      "Draw up to four face tracks as people round a table, from any seat",
      "The face track of seat 1",
      {{.names = kOtherSeats, .help = "Those of seats 2 to 4, clockwise", .repeats = true},
       {"-o,--output",
        "The file to write: " + extensions_for(Content::video) +
            "; or .png, for the empty room and the places in it",
        "FILE", true},
       {"--seat", "Whose view it is; the default, 0, is a guest's, who sees everyone", "NUMBER"},
       {.names = "--model",
        .help = "A head or a photograph to draw for a seat",
        .value_name = "SEAT=FILE",
        .repeats = true},
       {"--height", "Of the picture, which is 16:9; the default is 720", "PIXELS"},
       {"--framerate", "Frames a second; the default is 60", "NUMBER"}},
      meet};
}

}  // namespace snhc
