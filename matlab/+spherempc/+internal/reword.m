function text = reword(text)
%REWORD Name this package's arguments in a message, in place of the command's options.
text = strrep(strrep(text, '--set-file: ', 'settings: '), '--vary: ', 'vary: ');
end
