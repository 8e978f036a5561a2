package engine_test

import (
	"database/sql"
	"path/filepath"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/mockidp"
)

// storedKinds lists the kinds of record that the database file holds, expired or not.
func (r *rig) storedKinds() (kinds string, err error) {
	db, err := sql.Open("sqlite", filepath.Join(r.config.DataDir, "engine.db")+"?_pragma=busy_timeout(10000)")
	if err != nil {
		return "", err
	}
	defer db.Close()
	err = db.QueryRowContext(r.tb.Context(), `SELECT COALESCE(GROUP_CONCAT(DISTINCT kind), '') FROM records`).Scan(&kinds)
	return kinds, err
}

func TestExpiredStateLeavesTheStore(t *testing.T) {
	r := newRig(t, onDisk, withProvisioning)
	c := r.client()
	c.signOn(r.asserting(toMockSP))
	c.stopping().get(r.asserting(toMockSP + "&ProtocolBinding=" + urn.BindingArtifact))
	c.stopping().get(r.relying(toMockIdP))
	c.stopping().post(r.relying(consumer), posted(r.response(mockidp.Outcome{User: "carol"})))
	for _, kind := range []string{"idp/session", "idp/artifact", "sp/request", "sp/assertion", "sp/provisioning"} {
		r.Expect(r.storedKinds()).To(ContainSubstring(kind))
	}
	r.ahead.Store(int64(9 * time.Hour))
	r.Eventually(r.storedKinds, time.Minute, 50*time.Millisecond).Should(BeEmpty())
}
