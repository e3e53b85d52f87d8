#include <sonclust/generate.hpp>

#include "commands.hpp"
#include "exit_code.hpp"

namespace sonclust::cli {

int run(const GenerateCommand& command) {
  const auto generate =
      command.shape == GenerateCommand::Shape::moons ? generate_moons : generate_gaussians;
  Sample sample;
  Outputs outputs({});
  outputs.add("output", command.output, [&](auto& out) { write_sample(out, sample); });
  sample = generate(command.points, command.seed);
  outputs.write();
  return exit_success;
}

}  // namespace sonclust::cli
