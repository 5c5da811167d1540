package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// replaceFile gives a file new contents, whole or not at all. It keeps the mode, and writes through a symbolic link.
func replaceFile(name, text string) error {
	err := writeBeside(name, text)
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	if err != nil {
		return fmt.Errorf("cannot write %s, so it is unchanged: %w", name, err)
	}
	return nil
}

func writeBeside(name, text string) error {
	path, err := filepath.EvalSymlinks(name)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("it is not an ordinary file")
	case info.Mode().Perm()&0o222 == 0:
		// A rename would succeed all the same.
		return errors.New("it is read-only")
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".barscheck-*")
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	if err = errors.Join(err, file.Sync(), file.Close(), os.Chmod(file.Name(), info.Mode())); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}
