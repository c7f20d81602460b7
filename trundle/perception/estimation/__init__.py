"""State estimation: wheel odometry, gyro, compass and outside fixes, fused in one filter."""
