namespace SphereMpc.Studies;

/// <summary>A permanent-magnet machine on a supplied link. The defaults are a salient 2.2 kW motor at its rated torque.</summary>
internal static class PmsmDriveSystem
{
    private static readonly MachineParameters Motor = new() { Resistance = 3.6, Inductance = 0.036, SalientInductance = 0.051, Flux = 0.545, PolePairs = 3 };

    private static readonly SingleConverter Defaults = new(
        new MpcOptions { Horizon = 5, SwitchingPenalty = 0.02, Discretization = Discretization.Exact },
        new DcLinkParameters { Voltage = 540, Kind = LinkKind.Ideal },
        0.6)
    { PolePairs = Motor.PolePairs, Carrier = 2000, Noises = RigSection.MachineNoise };

    private static readonly Drive Example = new(
        new ShaftParameters { Inertia = 0.015, Torque = -14 }, new RotorParameters(), new MachineControl { SpeedRpm = 1000, Torque = 14, TorqueLimit = 21 });

    public static Setup Build(KeyReader keys) => Defaults.Build(keys, (start, estimates, link) =>
    {
        (Drive drive, MachineParameters machine, MachineParameters believed) = DriveSection.ReadSynchronous(keys, Example, Motor, estimates, link, start);
        MachineOnShaft load = new(SynchronousMachine.Of(machine, drive.Shaft.InitialCurrent!.Value), Shaft.Of(drive.Shaft, drive.Rotor));
        return (load, new SynchronousMachineLaw(believed, drive.Rotor, drive.Control, link.Levels));
    });
}
