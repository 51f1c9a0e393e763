function [folder, cleanup] = scratch()
%SCRATCH A temporary folder, which goes with CLEANUP, after an error or Ctrl+C too.
folder = tempname();
mkdir(folder);
cleanup = onCleanup(@() remove(folder));
end

function remove(folder)
if exist('OCTAVE_VERSION', 'builtin'), confirm_recursive_rmdir(false, 'local'); end
[~] = rmdir(folder, 's');
end
