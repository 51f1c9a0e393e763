namespace SphereMpc.Studies;

/// <summary>A synchronous machine with its shaft and its references.</summary>
internal sealed record Drive(MachineParameters Machine, ShaftParameters Shaft, RotorParameters Rotor, MachineControl Control)
{
    /// <summary>The most power that the run asks of it, in W.</summary>
    public double Power { get; init; }
}

/// <summary>The keys of a <see cref="Drive"/>, in the order in which their defaults follow from each other.</summary>
internal static class DriveSection
{
    public static Drive Read(KeyReader keys, Drive defaults, DcLinkParameters link, Start start)
    {
        MachineControl control = MachineControlSection.Read(keys, defaults.Control);
        MachineParameters machine = MachineSection.Read(keys, defaults.Machine);
        (ShaftParameters shaft, RotorParameters rotor) = ShaftSection.Read(keys, defaults.Shaft, defaults.Rotor, control, start);
        (double torque, double speedRpm) = ShaftSection.Extremes(shaft, rotor, control);
        Duty duty = keys.Duties["machine"] = new(
            Math.Min(new TorquePerAmpere(machine).Current(torque).Magnitude, control.CurrentLimit),
            Math.Min(machine.Inductance, machine.QuadratureInductance),
            machine.PolePairs * speedRpm / 60);
        double fastest = (duty with { Inductance = Math.Max(machine.Inductance, machine.QuadratureInductance) }).LoopRate(link.Voltage / SpaceVector.Sqrt3);
        control = MachineControlSection.ReadSpeedLoop(keys, control, shaft.Inertia, fastest);
        return new(machine, shaft, rotor, control) { Power = torque * speedRpm * SpaceVector.RadPerSecondPerRpm };
    }
}
