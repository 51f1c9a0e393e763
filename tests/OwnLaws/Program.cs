using OwnLaws;
using SphereMpc;
using SphereMpc.Studies;

// Exports a controller of unlike sides, for tests/embedded/run.sh: PRECISION BALANCING FOLDER.
var (plant, controller, run) = BackToBack.Build(Enum.Parse<Balancing>(args[1], ignoreCase: true));
new ControllerExport("unlike sides", plant, controller, run) { Precision = Enum.Parse<Precision>(args[0], ignoreCase: true) }.WriteC(args[2]);
