#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "tools/cli/culprit.h"
#include "tools/cli/element_options.h"
#include "tools/cli/file_error.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/verb.h"
#include "tools/media/plugin.h"

namespace snhc {
namespace {

constexpr auto kSummary = "Codes video as MPEG-4 face or mesh animation, and draws it again.";
constexpr int kFailure = 1;
constexpr int kBadUsage = 2;

void complain(std::string line) {
  // A file's name may hold a line break.
  for (char& letter : line) letter = g_ascii_iscntrl(letter) ? ' ' : letter;
  std::cerr << "snhc: " << line << '\n';
}

/// CLI11 would split an argument such as [a,b] as a list. A NUL after it, which no argument can
/// hold, prevents that. CLI11 takes the last argument first.
std::vector<std::string> guarded_words(int argc, char** argv) {
  std::vector<std::string> words;
  for (int n = argc - 1; n > 0; --n) {
    std::string& word = words.emplace_back(argv[n]);
    if (word.ends_with(']')) word += '\0';
  }
  return words;
}

std::string as_typed(const std::string& word) { return word.substr(0, word.find('\0')); }

void declare_option(CLI::App& command, const Option& option, Arguments& arguments) {
  const std::string key = option.names.substr(option.names.rfind(',') + 1);
  if (key.starts_with('-') && option.value_name.empty()) {
    command.add_flag_callback(
        option.names, [key, &arguments] { arguments[key] = ""; }, option.help);
    return;
  }
  if (option.repeats) {
    const auto store_all = [key, &arguments](const std::vector<std::string>& values) {
      for (const std::string& value : values) arguments[key] += as_typed(value) + '\0';
    };
    command.add_option_function<std::vector<std::string>>(option.names, store_all, option.help)
        ->type_name(option.value_name)
        ->required(option.required);
    return;
  }
  if (option.value_name == "true|false") {
    // It also serves as a switch, as the same option does in a verb that has no element.
    const auto store_truth = [key, &arguments](const std::string& value) {
      arguments[key] = value.empty() ? "true" : value;
    };
    command.add_option_function<std::string>(option.names, store_truth, option.help)
        ->type_name("[true|false]")
        ->expected(0, 1);
    return;
  }
  const auto store = [key, &arguments](const std::string& value) {
    arguments[key] = as_typed(value);
  };
  command.add_option_function<std::string>(option.names, store, option.help)
      ->type_name(option.value_name)
      ->required(option.required);
}

std::vector<Option> all_options(const Verb& verb) {
  std::vector<Option> options{{"INPUT", verb.input_help, "", true}};
  options.insert(options.end(), verb.options.begin(), verb.options.end());
  options.push_back({"--json", "Print the figures as JSON"});
  return options;
}

void declare_verb(CLI::App& app, const Verb& verb, Arguments& arguments) {
  CLI::App& command = *app.add_subcommand(verb.name, verb.summary);
  for (const Option& option : all_options(verb)) declare_option(command, option, arguments);
}

/// What the build makes the man page and the shell completions from.
std::string description_of(const std::vector<Verb>& verbs) {
  Json described = Json::array();
  for (const Verb& verb : verbs) {
    Json options = Json::array();
    for (const Option& option : all_options(verb)) {
      options.push_back({{"names", option.names},
                         {"help", option.help},
                         {"value_name", option.value_name},
                         {"required", option.required},
                         {"repeats", option.repeats}});
    }
    described.push_back({{"name", verb.name}, {"summary", verb.summary}, {"options", options}});
  }
  return Json{{"version", SNHC_VERSION}, {"summary", kSummary}, {"verbs", described}}.dump();
}

int run_verb(const Verb& verb, const Arguments& arguments) {
  try {
    const Report report = verb.run(arguments);
    std::cout << (arguments.contains("--json")
                      ? report.figures.dump(2, ' ', false, Json::error_handler_t::replace)
                      : report.text)
              << std::endl;
    if (!std::cout) throw FileError("standard output", "cannot be written");
    return 0;
  } catch (const UsageError& error) {
    complain(error.what());
    return kBadUsage;
  } catch (const FileError& error) {
    complain(blaming_option_file(error.what(), arguments));
  } catch (const std::exception& error) {
    complain(blaming_option_file(arguments.at("INPUT") + ": " + error.what(), arguments));
  }
  return kFailure;
}

int run_command(int argc, char** argv) {
  // A limit on file size then fails the write, as a full disk does. GStreamer's start may write its
  // registry.
  std::signal(SIGXFSZ, SIG_IGN);
  start_gstreamer();
  const std::vector verbs{encode_verb(), decode_verb(), overlay_verb(), convert_verb(),
                          info_verb(),   search_verb(), compare_verb(), deform_verb(),
                          tables_verb(), adapt_verb(),  meet_verb(),    say_verb()};

  CLI::App app(kSummary, "snhc");
  app.set_version_flag("--version", "snhc " SNHC_VERSION);
  // With no group it is left out of the help: it is no public interface.
  const CLI::Option* describe = app.add_flag("--describe")->group("");
  app.require_subcommand(0, 1);
  Arguments arguments;
  for (const Verb& verb : verbs) declare_verb(app, verb, arguments);
  try {
    app.parse(guarded_words(argc, argv));
  } catch (const CLI::Success& help) {
    return app.exit(help);
  } catch (const CLI::ParseError& error) {
    complain(error.what() + std::string("; see --help"));
    return kBadUsage;
  }
  if (describe->count() > 0) return std::cout << description_of(verbs) << std::endl ? 0 : kFailure;
  catch_interrupts();
  for (const Verb& verb : verbs) {
    if (app.got_subcommand(verb.name)) return run_verb(verb, arguments);
  }
  std::cerr << app.help();
  return kBadUsage;
}

}  // namespace
}  // namespace snhc

int main(int argc, char** argv) {
  try {
    const int status = snhc::run_command(argc, argv);
    // Ending by the signal itself lets a calling script stop too.
    if (const int number = snhc::interrupt_signal()) {
      std::signal(number, SIG_DFL);
      std::raise(number);
    }
    return status;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "snhc: %s\n", error.what());
    return snhc::kFailure;
  }
}
