//go:build !unix

package job

func rusagePeak() int64 { return 0 }
