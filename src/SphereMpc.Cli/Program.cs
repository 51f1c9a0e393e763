using SphereMpc.Cli;

Terminal terminal = Terminal.OfConsole();
using (terminal.Input)
    return App.Run(args, terminal);
