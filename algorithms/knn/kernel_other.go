//go:build !amd64

package knn

func fastestKernel() kernel { return blasKernel() }
