// Timing and output for the benchmark programs, whose results bench/suite reads.
#pragma once

#include <algorithm>
#include <chrono>
#include <exception>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace bench {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

template <class Body>
double timed(const Body& body) {
  const Stopwatch watch;
  body();
  return watch.seconds();
}

// The fastest of at least two runs, and of as many as fit in about a second.
template <class Body>
double best_time(const Body& body) {
  const Stopwatch watch;
  double best = timed(body);
  do {
    best = std::min(best, timed(body));
  } while (watch.seconds() < 1);
  return best;
}

// The fastest of the runs that start within a tenth of a second: one turn among several.
template <class Body>
double best_of_a_turn(const Body& body) {
  const Stopwatch watch;
  double best = timed(body);
  while (watch.seconds() < 0.1) best = std::min(best, timed(body));
  return best;
}

// Not from getrusage, whose figure starts at that of the parent process.
inline double peak_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmHWM:")) return 1024 * std::stod(line.substr(6));
  }
  throw std::runtime_error("/proc/self/status has no peak memory");
}

// One JSON object on one line.
class Record {
 public:
  template <class Value>
  Record& add(const char* key, const Value& value) {
    text_ << (text_.tellp() == 0 ? "" : ", ") << std::quoted(key) << ": ";
    if constexpr (std::is_arithmetic_v<Value>) {
      text_ << value;
    } else {
      text_ << std::quoted(value);
    }
    return *this;
  }
  void print() const { std::cout << '{' << text_.str() << "}\n" << std::flush; }

 private:
  std::ostringstream text_;
};

// A program's exit status.
template <class Body>
int run(bool arguments_fit, const char* usage, const Body& body) noexcept {
  try {
    if (!arguments_fit) throw std::invalid_argument(std::string("usage: ") + usage);
    body();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}

}  // namespace bench
