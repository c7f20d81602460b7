"""Blue marbles: from pictures to circles, to sightings, to places on the map."""
