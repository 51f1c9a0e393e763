/* console finish|interrupt COMMAND: runs the command in a new console of code page 850, then prints the screen in
   UTF-8, the exit code and the code page. "interrupt" presses Ctrl-C once the screen shows a progress bar. */
#include <stdio.h>
#include <string.h>
#include <wchar.h>
#include <windows.h>

enum { BROKEN = 99, CELLS = 8000 };

static wchar_t screen[CELLS + 1];

static const wchar_t *read_screen(HANDLE console)
{
    DWORD length;
    ReadConsoleOutputCharacterW(console, screen, CELLS, (COORD){ 0, 0 }, &length);
    return screen;
}

static BOOL WINAPI survive(DWORD event) { return event == CTRL_C_EVENT; }

static PROCESS_INFORMATION launch(char *command, DWORD flags, HANDLE output)
{
    STARTUPINFOA start = { .cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES };
    PROCESS_INFORMATION child;
    start.hStdOutput = start.hStdError = output;
    if (!CreateProcessA(0, command, 0, 0, TRUE, flags, 0, 0, &start, &child))
        ExitProcess(BROKEN);
    return child;
}

static DWORD await(PROCESS_INFORMATION child)
{
    DWORD code;
    if (WaitForSingleObject(child.hProcess, 60000) != WAIT_OBJECT_0)
        TerminateProcess(child.hProcess, BROKEN);
    GetExitCodeProcess(child.hProcess, &code);
    return code;
}

int main(int count, char **arguments)
{
    if (count != 3)
        return BROKEN;
    if (!getenv("IN_NEW_CONSOLE")) {
        SetEnvironmentVariableA("IN_NEW_CONSOLE", "1");
        return (int)await(launch(GetCommandLineA(), CREATE_NO_WINDOW, GetStdHandle(STD_OUTPUT_HANDLE)));
    }
    SECURITY_ATTRIBUTES inherited = { sizeof inherited, 0, TRUE };
    HANDLE console = CreateFileA(
        "CONOUT$", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, &inherited, OPEN_EXISTING, 0, 0);
    if (!SetConsoleOutputCP(850) || !SetConsoleCtrlHandler(survive, TRUE))
        return BROKEN;
    PROCESS_INFORMATION child = launch(arguments[2], 0, console);
    if (strcmp(arguments[1], "interrupt") == 0) {
        for (int tries = 0; tries < 300 && !wcschr(read_screen(console), L'%'); tries++)
            Sleep(100);
        GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0);
    }
    DWORD code = await(child);
    static char text[3 * CELLS + 1];
    WideCharToMultiByte(CP_UTF8, 0, read_screen(console), -1, text, sizeof text, 0, 0);
    printf("%s\nexit code %lx, code page %u\n", text, code, GetConsoleOutputCP());
    return 0;
}
